package spmvm.bench.baseline;

import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Warning;
import spmvm.support.UnavailableException;

/** A C library that multiplies CRS on OpenMP threads. Its constructor throws {@link UnavailableException} if it is missing. */
public interface SparseLibrary {
    /** Its name and version. */
    String name();

    OpenMp threads();

    /** A bound on the memory that it takes for itself. */
    default long mostOwnBytes(NativeOperands operands, int threads) {
        return 0;
    }

    /** Hands the library a matrix, which is the lower triangle of a symmetric one if the operands say so. */
    Call prepare(NativeOperands operands, int threads);

    /** The build of its kernels that it has chosen for this processor, if it has several. */
    default Optional<String> codePath() {
        return Optional.empty();
    }

    default List<Warning> warnings() {
        return List.of();
    }

    /**
     * A product that is ready to run.
     *
     * @param multiply takes nothing, does Y += A·X, and returns 0 for success
     * @param overwrites whether it does Y = A·X instead
     * @param select runs before each batch, for settings that the library keeps for the whole process
     */
    record Call(
            String name,
            MethodHandle multiply,
            boolean overwrites,
            Runnable select,
            @Nullable Double analysisSeconds,
            Runnable release) {}
}
