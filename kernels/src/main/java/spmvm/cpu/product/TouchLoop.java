package spmvm.cpu.product;

import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.matrix.Precision;

/**
 * Reads cache lines {@code [from, to)} of the values operand, in order. Java has no prefetch instruction. Where a loop
 * is about to read a stretch of memory in random order, this fetches the stretch at the speed of a stream first.
 */
public record TouchLoop(LoopStyle style) implements Template {
    public static final int LINE_BYTES = 64;

    public static Loop compiled() {
        return Loops.trained(new TouchLoop(LoopStyle.withoutGathers(Precision.DOUBLE, 0)));
    }

    @Override
    public void write(Code code) {
        Word lines = code.operand(Operands.Name.VALUES);
        Code.Variable<Int> sum = code.variable(Int.of(0));
        code.stepUpTo(
                code.variable(code.from().widened().and(Integer.MAX_VALUE)),
                code.to().widened(),
                1,
                line -> sum.set(
                        sum.get().plus(lines.plus(line.times(LINE_BYTES)).readInt())));
        code.retain(sum.get());
    }
}
