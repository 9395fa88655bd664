package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_int;

import java.lang.classfile.CodeBuilder;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** Reads x without a gather: each element is broadcast to a whole vector, and a tree of blends keeps one lane of each. */
final class LoadingReader implements XReader {
    private final Code code;
    private final LoopStyle style;
    private final Lanes lanes;
    private final Word x;
    private final Word biasedX;

    /** Mask b is set in the lanes whose number has bit b. */
    private final List<Consumer<CodeBuilder>> masks = new ArrayList<>();

    LoadingReader(Code code, LoopStyle style) {
        this.code = code;
        this.style = style;
        lanes = new Lanes(code, style);
        x = code.operand(Operands.Name.X);
        // The lower limit changes nothing, but shows the JIT that adding any int leaves the address positive.
        biasedX = code.let(x.plus(LoopStyle.X_BIAS).bounded().atLeast(LoopStyle.X_BIAS));
        Consumer<CodeBuilder> table =
                Bytecode.constant(lanes.scalar.name() + "_LANE_BITS", lanes.scalar.type.arrayType());
        for (int bit = 0; !inserts() && 1 << bit < lanes.count(); bit++) {
            masks.add(code.keep(lanes.zero()
                    .push()
                    .andThen(
                            lanes.load(table, Int.of(bit * Bytecode.MOST_LANES)).push())
                    .andThen(out ->
                            out.invokevirtual(lanes.vector, "lt", MethodTypeDesc.of(Bytecode.MASK, Bytecode.VECTOR)))));
        }
    }

    @Override
    public Reals indexed(Word columns) {
        return assemble(0, lanes.count(), lane -> addressOf(columns.plus((long) Integer.BYTES * lane)));
    }

    @Override
    public Reals one(Word column) {
        return lanes.single().load(addressOf(column));
    }

    private Word addressOf(Word column) {
        return style.storesByteOffsets()
                ? biasedX.plus(column.readInt().widened())
                : x.element(column.readInt(), style.valueBytes());
    }

    /** The JIT has no masks of two lanes on x86, so there the second lane is inserted. */
    private boolean inserts() {
        return lanes.count() == 2;
    }

    private Reals assemble(int firstLane, int count, IntFunction<Word> addressOfLane) {
        if (count == 2 && inserts()) {
            return lanes.computedBy(lanes.broadcast(addressOfLane.apply(0))
                    .push()
                    .andThen(CodeBuilder::iconst_1)
                    .andThen(lanes.single().load(addressOfLane.apply(1)).push())
                    .andThen(out -> out.invokevirtual(
                            lanes.vector, "withLane", MethodTypeDesc.of(lanes.vector, CD_int, lanes.scalar.type))));
        }
        if (count == 1) {
            return lanes.broadcast(addressOfLane.apply(firstLane));
        }
        int half = count / 2;
        return lanes.computedBy(assemble(firstLane, half, addressOfLane)
                .push()
                .andThen(assemble(firstLane + half, half, addressOfLane).push())
                .andThen(masks.get(Integer.numberOfTrailingZeros(half)))
                .andThen(out -> out.invokevirtual(
                        lanes.vector, "blend", MethodTypeDesc.of(lanes.vector, Bytecode.VECTOR, Bytecode.MASK))));
    }

    @Override
    public Stretch from(Int column) {
        Word base = code.let(x.element(column, style.valueBytes()).bounded());
        return new Stretch() {
            @Override
            public Reals consecutive(int offset) {
                return lanes.load(base.plus((long) offset * style.valueBytes()));
            }

            @Override
            public Reals at(Word offsets, int offsetBytes) {
                return assemble(
                        0,
                        lanes.count(),
                        lane -> base.plus(offsets.plus((long) offsetBytes * lane)
                                .readUnsigned(offsetBytes)
                                .times(style.valueBytes())));
            }
        };
    }
}
