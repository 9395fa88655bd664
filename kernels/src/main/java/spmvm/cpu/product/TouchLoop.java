package spmvm.cpu.product;

import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Template;
import spmvm.matrix.Precision;

/** Reads cache lines in order. Where a loop is about to read a stretch of memory in random order, this fetches the stretch at the speed of a stream first. */
public record TouchLoop(LoopStyle style) implements Template {

    public static final int LINE_BYTES = 64;
    private static final Operand LINES = new Operand("lines", Elements.INTS);

    /** Reads lines {@code [from, to)}, which are counted from a place in an array. */
    public static Plan.Call over(Arguments.Argument start, int from, int to) {
        return new Plan.Call(
                new TouchLoop(LoopStyle.withoutGathers(Precision.DOUBLE, 0)),
                Arguments.NONE.with(LINES, start),
                from,
                to);
    }

    @Override
    public void write(Code code) {
        Pointer lines = code.array(LINES);
        Int sum = code.variable("sum", Int.of(0));
        Int line = code.index("line", code.from());
        Int first = lines.plus(line, LINE_BYTES / Integer.BYTES).read();

        code.stepUpTo(line, code.to(), 1, () -> code.set(sum, sum.plus(first)));
        code.keep(sum);
    }
}
