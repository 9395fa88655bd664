package spmvm.run;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.model.AlphaSimulation;
import spmvm.result.Settings;

/**
 * One thing to measure.
 *
 * @param autoSchedule whether the ζ rule is to choose, or has chosen, the options' schedule
 */
public record Configuration(BackendKind backend, Layout layout, KernelOptions options, boolean autoSchedule) {
    /** The matrix as it was loaded, on a back end's plainest kernel. */
    public static Configuration crs(BackendKind backend, int threads, Precision precision) {
        return new Configuration(
                backend,
                Layout.crs(),
                KernelOptions.defaults().withThreads(threads).withPrecision(precision),
                true);
    }

    public static Configuration baseline(BackendKind backend, int threads) {
        return crs(backend, threads, Precision.DOUBLE);
    }

    public Configuration withOptions(KernelOptions changed) {
        return new Configuration(backend, layout, changed, autoSchedule);
    }

    public Configuration withSchedule(Schedule schedule) {
        return new Configuration(backend, layout, options.withSchedule(schedule), false);
    }

    /** Applies the ζ rule if it is asked for. The cache is looked at only where it decides. */
    public Configuration resolved(double zeta, BooleanSupplier fitsCache) {
        if (!autoSchedule || backend != BackendKind.CPU) {
            return this;
        }
        Schedule inMemory = Schedule.choose(zeta, false);
        return withOptions(options.withSchedule(
                inMemory == Schedule.STATIC ? inMemory : Schedule.choose(zeta, fitsCache.getAsBoolean())));
    }

    /** NaN for a library, whose accesses are unknown. A device starts its work-groups in order, which is replayed as one thread. */
    public double simulateAlpha(SparseMatrix matrix, long cacheBytes) {
        int threads = backend == BackendKind.CPU ? options.threads() : 1;
        return backend.isBaseline()
                ? Double.NaN
                : new AlphaSimulation(matrix, options.precision(), threads, options.schedule(), cacheBytes).sampled();
    }

    public Settings describe(String device, Reorder reorder, @Nullable Integer ranks, @Nullable Boolean overlap) {
        boolean cpu = backend == BackendKind.CPU;
        boolean openCl = backend == BackendKind.OPENCL;
        return new Settings(
                backend.toString(),
                device,
                layout.format().toString(),
                options.precision().toString(),
                layout.chunkHeight() == 0 ? null : layout.chunkHeight(),
                layout.sigma() == 0 ? null : layout.sigma(),
                openCl ? null : options.threads(),
                cpu ? options.schedule().toString() : null,
                cpu ? autoSchedule : null,
                backend.isBaseline() ? null : options.variant().toString(),
                openCl ? options.threadsPerRow() : null,
                openCl ? options.workGroupSize() : null,
                layout.sigma() == 0 ? null : layout.permute().toString(),
                reorder.toString(),
                ranks,
                overlap);
    }
}
