package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.CodeBuilder;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.function.Consumer;

/** Reads x by the gather instruction. The Vector API takes its indices from a Java array, so they pass through one. */
final class GatheringReader implements XReader {
    /** Leaves cache lines free around the used part of the scratch array, which other threads' arrays may border. */
    private static final int FIRST_SCRATCH = 44;

    private static final int USED_SCRATCH = 128;

    private final Code code;
    private final Lanes lanes;
    private final Consumer<CodeBuilder> x;
    private int gathers;

    GatheringReader(Code code, LoopStyle style) {
        this.code = code;
        lanes = new Lanes(code, style);
        x = code.keep(code.field("xArray", CD_Object).andThen(out -> out.checkcast(lanes.scalar.type.arrayType())));
    }

    @Override
    public Reals indexed(Word columns) {
        return lanes.count() == 1 ? one(columns) : gather(Int.of(0), columns, Bytecode.Scalar.INT);
    }

    @Override
    public Reals one(Word column) {
        return lanes.single().load(x, column.readInt());
    }

    private Reals gather(Int base, Word indices, Bytecode.Scalar indexType) {
        ClassDesc ints = CD_int.arrayType();
        Consumer<CodeBuilder> scratch = code.scratch()
                .andThen(Int.of(FIRST_SCRATCH + gathers++ * lanes.count() % USED_SCRATCH)
                        .push());
        code.emit(Bytecode.readWidened(indices, indexType, Bytecode.Scalar.INT, lanes.count())
                .andThen(scratch)
                .andThen(out -> out.invokevirtual(
                        Bytecode.Scalar.INT.vector(), "intoArray", MethodTypeDesc.of(CD_void, ints, CD_int))));
        MethodTypeDesc type =
                MethodTypeDesc.of(lanes.vector, Bytecode.SPECIES, lanes.scalar.type.arrayType(), CD_int, ints, CD_int);
        return code.let(lanes.computedBy(lanes.species()
                .andThen(x)
                .andThen(base.push())
                .andThen(scratch)
                .andThen(out -> out.invokestatic(lanes.vector, "fromArray", type))));
    }

    @Override
    public Stretch from(Int column) {
        Int base = code.let(column);
        return new Stretch() {
            @Override
            public Reals consecutive(int offset) {
                return lanes.load(x, base.plus(offset));
            }

            @Override
            public Reals at(Word offsets, int offsetBytes) {
                return gather(base, offsets, offsetBytes == 1 ? Bytecode.Scalar.BYTE : Bytecode.Scalar.CHAR);
            }
        };
    }
}
