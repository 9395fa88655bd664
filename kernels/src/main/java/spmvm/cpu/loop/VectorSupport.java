package spmvm.cpu.loop;

import java.util.Optional;
import spmvm.kernel.Variant;
import spmvm.support.UnavailableException;

/**
 * The vector instructions that a compiler emits for this processor.
 *
 * @param bits the width of the widest vectors, or 0 if there are none
 * @param obstacle why there are no vectors, and what to do about it
 */
public record VectorSupport(int bits, boolean gather, Optional<String> obstacle) {
    /** Tests set this to run, slowly, the widths and gathers that the hardware lacks. */
    private static final boolean EMULATED = Boolean.getBoolean("spmvm.emulateVectors");

    public static VectorSupport none(String obstacle) {
        return new VectorSupport(0, false, Optional.of(obstacle));
    }

    /** The vector width of a CPU variant. Throws {@link UnavailableException} if it cannot run here. */
    public int bitsFor(Variant variant) {
        int wanted = switch (variant) {
            case AUTO -> bits;
            case GATHER, LOADS, PLAIN -> Math.max(bits, LoopStyle.NARROWEST_BITS);
            case SCALAR -> 0;
            case VECTOR128 -> 128;
            case VECTOR256 -> 256;
            case VECTOR512 -> 512;
            case ROW, CHUNK, SPLIT -> throw new UnavailableException("the " + variant + " kernel is for OpenCL");
        };
        if (wanted > bits && !EMULATED) {
            throw new UnavailableException(
                    "no " + wanted + "-bit vectors: " + obstacle.orElse("the widest here have " + bits + " bits"));
        }
        if (variant == Variant.GATHER && !gather && !EMULATED) {
            throw new UnavailableException(
                    "this CPU has no vector gather, which takes AVX2 or SVE; use --kernel loads");
        }
        return wanted;
    }
}
