package spmvm.run;

import java.util.Locale;
import spmvm.kernel.Variant;

/** The values of {@code --backend} and {@code --baseline}. A new back end is registered here and in {@link Devices}. */
public enum BackendKind {
    CPU,
    OPENCL,
    MKL,
    MKL_OPTIMIZED;

    public boolean isBaseline() {
        return this == MKL || this == MKL_OPTIMIZED;
    }

    /** Whether this is one of the back end's own kernels. */
    boolean offers(Variant variant) {
        return switch (variant) {
            case AUTO -> true;
            case ROW, CHUNK -> this == OPENCL;
            case SCALAR, VECTOR128, VECTOR256, VECTOR512 -> this == CPU;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
