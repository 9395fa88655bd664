package spmvm.cpu.symmetric;

import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/**
 * Strips of rows, over a few {@link Diagonals.Term}s. The own terms are added to y, and the mirrored ones to the rows
 * that lag behind.
 */
record DiagonalLoop(LoopStyle style, int height, int ownTerms, int mirroredTerms, StoredValues.Reading reading)
        implements Template {

    /** For each term, where its values and its x begin. */
    static final Operand TERMS = new Operand("terms", Elements.INTS);

    static final Operand LAGGING_Y = new Operand("laggingY", Elements.RESULTS);

    /** A strip is one cache line of doubles, or else one vector. */
    static int stripHeight(LoopStyle style) {
        return Math.max(8, style.lanes());
    }

    @Override
    public void write(Code code) {
        Pointer terms = code.array(TERMS);
        Pointer allValues = code.array(reading.operand());
        Pointer allX = code.array(Operand.X);
        Pointer y = code.array(Operand.Y);
        Pointer laggingY = code.array(LAGGING_Y);
        List<Pointer> values = starts(code, "values", allValues, terms);
        List<Pointer> x = starts(code, "x", allX, terms.plus(1));
        Int row = code.index("row", code.from().times(height));
        code.stepUpTo(row, code.to().times(height), height, () -> {
            values.subList(0, ownTerms)
                    .forEach(diagonal -> code.prefetch(diagonal.plus(row), height, height * ownTerms));
            addTerms(code, row, laggingY, values.subList(ownTerms, values.size()), x.subList(ownTerms, x.size()));
            addTerms(code, row, y, values.subList(0, ownTerms), x.subList(0, ownTerms));
        });
    }

    private void addTerms(Code code, Int row, Pointer target, List<Pointer> values, List<Pointer> x) {
        int lanes = style.lanes();
        for (int lane = 0; lane < height && !values.isEmpty(); lane += lanes) {
            Int along = row.plus(lane);
            Reals sum = target.plus(along).load(lanes);
            for (int term = 0; term < values.size(); term++) {
                sum = sum.plusProduct(
                        x.get(term).plus(along).load(lanes),
                        values.get(term).plus(along).load(lanes));
            }
            code.store(target.plus(along), sum);
        }
    }

    private List<Pointer> starts(Code code, String name, Pointer array, Pointer firstIndex) {
        return IntStream.range(0, ownTerms + mirroredTerms)
                .mapToObj(term -> code.let(
                        name + term, array.plus(firstIndex.plus(2 * term).read())))
                .toList();
    }
}
