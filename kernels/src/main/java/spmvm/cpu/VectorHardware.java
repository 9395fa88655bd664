package spmvm.cpu;

import java.util.Optional;
import spmvm.cpu.jit.JvmVectors;

/**
 * What the JVM can do with vectors here.
 *
 * @param bits the widest vectors that compile to machine instructions, or 0
 * @param obstacle why that is 0, and what to do about it
 */
public record VectorHardware(int bits, Optional<String> obstacle) {
    public static VectorHardware detect() {
        return new VectorHardware(JvmVectors.HERE.bits(), JvmVectors.HERE.obstacle());
    }

    /** Whether {@link spmvm.kernel.Variant#GATHER} can run. */
    public boolean hasGather() {
        return bits > 0 && JvmVectors.HERE.gather();
    }
}
