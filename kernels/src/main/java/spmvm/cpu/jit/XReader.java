package spmvm.cpu.jit;

import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;

/** Reads vectors from x. A template makes one before its loops, and needs to know nothing of {@link XAccess}. */
public sealed interface XReader permits GatheringReader, LoadingReader {
    static XReader of(Code code, LoopStyle style) {
        return style.access() == XAccess.GATHER ? new GatheringReader(code, style) : new LoadingReader(code, style);
    }

    /** The elements whose columns stand at an address, as {@link LoopStyle#encodeColumn} gives them. */
    Reals indexed(Word columns);

    /** The same for a single column. */
    Reals one(Word column);

    /** The part of x from a column on. */
    Stretch from(Int column);

    /** Offsets count from the start of the stretch, and have no sign. */
    interface Stretch {
        Reals consecutive(int offset);

        /** The elements whose offsets, of 1 or 2 bytes, stand at an address. */
        Reals at(Word offsets, int offsetBytes);

        /** The same for byte offsets into the first two vectors of doubles, by two loads and a shuffle. */
        default Reals picked(Word offsets, int lanes) {
            ClassDesc longs = Bytecode.Scalar.LONG.vector();
            Reals low = consecutive(0);
            return low.computedBy(Bytecode.readWidened(offsets, Bytecode.Scalar.BYTE, Bytecode.Scalar.LONG, lanes)
                    .andThen(low.push())
                    .andThen(Bytecode.reinterpret(Bytecode.Scalar.LONG))
                    .andThen(consecutive(lanes).push())
                    .andThen(Bytecode.reinterpret(Bytecode.Scalar.LONG))
                    .andThen(out -> out.invokevirtual(
                            longs, "selectFrom", MethodTypeDesc.of(longs, Bytecode.VECTOR, Bytecode.VECTOR)))
                    .andThen(Bytecode.reinterpret(Bytecode.Scalar.DOUBLE)));
        }
    }
}
