package spmvm.cpu.symmetric;

import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;

/**
 * Strips {@code [from, to)} of rows, over a few {@link Diagonals.Term}s. These stand at the bases, as pairs of ints. The
 * first so many are added to y, and the mirrored ones to the scatter operand.
 */
record DiagonalLoop(LoopStyle style, int ownTerms, int mirroredTerms) implements Template {
    /** A strip is one cache line of doubles, or else one vector. */
    static int stripHeight(LoopStyle style) {
        return Math.max(8, style.lanes());
    }

    @Override
    public void write(Code code) {
        Lanes lanes = new Lanes(code, style);
        Word table = code.operand(Operands.Name.BASES);
        Word y = code.operand(Operands.Name.Y);
        Word images = code.operand(Operands.Name.SCATTER);
        List<Word> values = starts(code, code.operand(Operands.Name.VALUES), table);
        List<Word> x = starts(code, code.operand(Operands.Name.X), table.plus(Integer.BYTES));
        int height = stripHeight(style);
        Code.Variable<Word> next =
                code.variable(code.from().times(height).widened().and(Integer.MAX_VALUE));
        code.stepUpTo(next, code.let(code.to().times(height).widened()), height, row -> {
            addTerms(lanes, row, images, values.subList(ownTerms, values.size()), x.subList(ownTerms, x.size()));
            addTerms(lanes, row, y, values.subList(0, ownTerms), x.subList(0, ownTerms));
        });
    }

    private void addTerms(Lanes lanes, Word row, Word target, List<Word> values, List<Word> x) {
        for (int lane = 0; lane < stripHeight(style) && !values.isEmpty(); lane += lanes.count()) {
            Word along = row.plus(lane).times(style.valueBytes());
            Reals sum = lanes.load(target.plus(along));
            for (int term = 0; term < values.size(); term++) {
                sum = lanes.multiplyAdd(
                        lanes.load(x.get(term).plus(along)),
                        lanes.load(values.get(term).plus(along)),
                        sum);
            }
            lanes.store(target.plus(along), sum);
        }
    }

    private List<Word> starts(Code code, Word array, Word firstIndex) {
        return IntStream.range(0, ownTerms + mirroredTerms)
                .mapToObj(term -> code.let(
                        array.element(firstIndex.plus(2L * Integer.BYTES * term).readInt(), style.valueBytes())
                                .bounded()))
                .toList();
    }
}
