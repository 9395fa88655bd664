package spmvm.cpu.sell;

import java.util.Arrays;
import java.util.List;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XReader;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Site;
import spmvm.cpu.product.Vectors;
import spmvm.matrix.JdsMatrix;

/** JDS, block by block, vectorised along each diagonal. */
public final class JdsProduct {
    private JdsProduct() {}

    public static Product place(JdsMatrix matrix, Site site) {
        site.operation().requirePlain("jds");
        LoopStyle style = site.style();
        int[] diagonalStart = matrix.diagonalStart();
        Vectors vectors = new Vectors(site, matrix, style, site.inOrder(row -> row));
        Ownership entries = (from, to, elements) -> {
            for (int diagonal = 0; from < to && matrix.height(diagonal) > from; diagonal++) {
                elements.run(
                        diagonalStart[diagonal] + from,
                        diagonalStart[diagonal] + Math.min(matrix.height(diagonal), to));
            }
        };
        // The loop stops at the first diagonal that does not reach its block, so an empty one follows the last.
        int[] starts = Arrays.copyOf(diagonalStart, diagonalStart.length + 1);
        starts[diagonalStart.length] = matrix.nnz();
        Operands operands = vectors.operands()
                .withEntries(
                        site.ints(starts, site.inOrder(row -> row == 0 ? 0 : starts.length)),
                        site.columns(matrix.columns(), style, entries),
                        site.values(matrix.values(), entries));
        Loop loop = Loops.fresh(new JdsLoop(style));
        return Product.of(
                "jds-" + style.label(),
                vectors,
                site.dealing((from, to, scratch) -> loop.multiply(operands, from, to, scratch)));
    }

    private record JdsLoop(LoopStyle style) implements Template {
        @Override
        public void write(Code code) {
            Lanes lanes = new Lanes(code, style);
            XReader x = XReader.of(code, style);
            Word starts = code.operand(Operands.Name.STARTS);
            Word allColumns = code.operand(Operands.Name.COLUMNS);
            Word allValues = code.operand(Operands.Name.VALUES);
            Word y = code.operand(Operands.Name.Y);
            code.forEach(code.from(), code.to(), JdsMatrix.BLOCK_HEIGHT, firstRow -> {
                Int blockHeight = code.let(code.to().minus(firstRow).min(Int.of(JdsMatrix.BLOCK_HEIGHT)));
                Code.Cursor diagonal = code.cursor(starts);
                Int reach = diagonal.at(Integer.BYTES)
                        .readInt()
                        .minus(diagonal.at(0).readInt());
                code.whileLess(firstRow, reach, () -> {
                    Int height = code.let(reach.minus(firstRow).min(blockHeight));
                    Int first = code.let(diagonal.at(0).readInt().plus(firstRow));
                    Code.Cursor columns = code.cursor(allColumns.element(first, Integer.BYTES));
                    Code.Cursor values = code.cursor(allValues.element(first, style.valueBytes()));
                    Code.Cursor rows = code.cursor(y.element(firstRow, style.valueBytes()));
                    for (Lanes width : style.isScalar() ? List.of(lanes) : List.of(lanes, lanes.single())) {
                        Int steps = width.count() == lanes.count()
                                ? height.dividedBy(lanes.count())
                                : height.and(lanes.count() - 1);
                        code.forEach(Int.of(0), steps, 1, _ -> {
                            Reals factor = width.count() == 1 ? x.one(columns.at(0)) : x.indexed(columns.at(0));
                            width.store(
                                    rows.at(0),
                                    width.multiplyAdd(factor, width.load(values.at(0)), width.load(rows.at(0))));
                            columns.advance((long) Integer.BYTES * width.count());
                            values.advance(width.bytes());
                            rows.advance(width.bytes());
                        });
                    }
                    diagonal.advance(Integer.BYTES);
                });
            });
        }
    }
}
