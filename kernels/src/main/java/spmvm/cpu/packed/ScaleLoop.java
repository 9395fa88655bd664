package spmvm.cpu.packed;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;

import java.lang.foreign.MemorySegment;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.loop.LoopSource;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;
import spmvm.kernel.Operation;
import spmvm.matrix.Precision;

/**
 * Multiplies rows of X, each of {@code width} elements, by their columns' values. An item is one row, or with a single
 * vector as many as fill the lanes.
 */
record ScaleLoop(LoopStyle style, int width) implements Template {
    static final Operand UNSCALED = new Operand("unscaled", Elements.X);
    static final Operand SCALED = new Operand("scaled", Elements.RESULTS);

    @Override
    public void write(Code code) {
        Pointer factors = code.array(PartOperands.FACTORS);
        Pointer unscaled = code.array(UNSCALED);
        Pointer scaled = code.array(SCALED);
        int lanes = style.lanes();
        code.forEach("item", item -> {
            Reals factor = code.let("factor", factors.plus(item, lanes).load(lanes));
            for (int part = 0; part < width; part++) {
                long stride = (long) lanes * width;
                code.store(
                        scaled.plus(item, stride).plus(part),
                        factor.times(unscaled.plus(item, stride).plus(part).load(lanes)));
            }
        });
    }

    /** The same for a scaled x that the Vector API's gathers need as a Java array, to which no generated loop writes. */
    record IntoArray(Operation operation, int lanes) implements LoopSource {
        @Override
        public Loop compile(LoopCompiler compiler, Arguments arguments) {
            MemorySegment factors = arguments.get(PartOperands.FACTORS).array();
            MemorySegment unscaled = arguments.get(UNSCALED).array();
            Object scaled = arguments.get(SCALED).array().heapBase().orElseThrow();
            Precision ofFactors = operation.valuePrecision();
            return (from, to, _) -> {
                if (scaled instanceof double[] doubles) {
                    for (int i = from * lanes; i < to * lanes; i++) {
                        doubles[i] = ofFactors.load(factors, i) * unscaled.getAtIndex(JAVA_DOUBLE, i);
                    }
                } else if (scaled instanceof float[] floats) {
                    for (int i = from * lanes; i < to * lanes; i++) {
                        floats[i] = factors.getAtIndex(JAVA_FLOAT, i) * unscaled.getAtIndex(JAVA_FLOAT, i);
                    }
                }
            };
        }
    }
}
