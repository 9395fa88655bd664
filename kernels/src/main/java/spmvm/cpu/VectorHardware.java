package spmvm.cpu;

import java.util.Optional;
import spmvm.cpu.jit.Jit;

/**
 * What the JVM can do with vectors here.
 *
 * @param bits the widest vectors that compile to machine instructions, or 0
 * @param obstacle why that is 0, and what to do about it
 */
public record VectorHardware(int bits, Optional<String> obstacle) {
    /** Reads it from this JVM's flags. */
    public static VectorHardware detect() {
        return new VectorHardware(
                Jit.HOTSPOT.vectors().bits(), Jit.HOTSPOT.vectors().obstacle());
    }

    /** Whether {@link spmvm.kernel.Variant#GATHER} can run. */
    public boolean hasGather() {
        return bits > 0 && Jit.HOTSPOT.vectors().gather();
    }
}
