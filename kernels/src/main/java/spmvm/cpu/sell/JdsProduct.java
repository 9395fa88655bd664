package spmvm.cpu.sell;

import java.util.Arrays;
import java.util.List;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Template;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.matrix.JdsMatrix;

/** JDS, block by block, vectorised along each diagonal. */
public final class JdsProduct {
    private JdsProduct() {}

    public static Product place(JdsMatrix matrix, Placement placement) {

        LoopStyle style = placement.style();
        int[] diagonalStart = matrix.diagonalStart();
        Vectors vectors = new Vectors(placement, style, placement.inOrder(row -> row));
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
        Arguments arguments = vectors.arguments()
                .with(
                        JdsLoop.DIAGONAL_START,
                        placement.ints(starts, placement.inOrder(row -> row == 0 ? 0 : starts.length)))
                .with(Operand.COLUMNS, placement.columns(matrix.columns(), style, entries))
                .with(Operand.VALUES, placement.values(matrix.values(), entries, visitor -> {
                    for (int diagonal = 0; diagonal < matrix.diagonals(); diagonal++) {
                        for (int row = 0, entry = diagonalStart[diagonal];
                                row < matrix.height(diagonal);
                                row++, entry++) {
                            visitor.visit(entry, row, matrix.columns()[entry]);
                        }
                    }
                }));
        LoopForms forms = new LoopForms(style, LoopForms.Reading.SCATTERED, false);
        return Product.of(vectors, forms, _ -> "jds-" + style.label(), each -> Units.of(new JdsLoop(each), arguments));
    }

    /** Rows, in blocks whose part of y stays in the nearest cache. */
    private record JdsLoop(LoopStyle style) implements Template {

        static final Operand DIAGONAL_START = new Operand("diagonalStart", Elements.STARTS);

        @Override
        public void write(Code code) {
            Pointer diagonalStart = code.array(DIAGONAL_START);
            Pointer columns = code.array(Operand.COLUMNS);
            Pointer values = code.array(Operand.VALUES);
            Pointer x = code.array(Operand.X);
            Pointer y = code.array(Operand.Y);
            code.forEach("firstRow", code.from(), code.to(), JdsMatrix.BLOCK_HEIGHT, firstRow -> {
                Int blockHeight =
                        code.let("blockHeight", code.to().minus(firstRow).min(Int.of(JdsMatrix.BLOCK_HEIGHT)));
                Pointer diagonal = code.variable("diagonal", diagonalStart);
                Int reach = diagonal.plus(1).read().minus(diagonal.read());
                code.whileLess(firstRow, reach, () -> {
                    Int height = code.let("height", reach.minus(firstRow).min(blockHeight));
                    Int first = code.let("first", diagonal.read().plus(firstRow));
                    Pointer column = code.variable("column", columns.plus(first));
                    Pointer value = code.variable("value", values.plus(first));
                    Pointer sum = code.variable("sum", y.plus(firstRow));
                    for (int lanes : style.isScalar() ? List.of(1) : List.of(style.lanes(), 1)) {
                        Int steps = lanes == style.lanes() ? height.dividedBy(lanes) : height.and(style.lanes() - 1);
                        code.forEach("step", Int.of(0), steps, 1, _ -> {
                            code.prefetchEntries(x, column, value, lanes);
                            code.store(sum, sum.load(lanes).plusProduct(x.gather(column, lanes), value.load(lanes)));
                            List.of(column, value, sum).forEach(each -> code.advance(each, lanes));
                        });
                    }
                    code.advance(diagonal, 1);
                });
            });
        }

        /** The diagonals of made-up data would be too short. */
        @Override
        public int[] trainingStarts() {
            return new int[0];
        }
    }
}
