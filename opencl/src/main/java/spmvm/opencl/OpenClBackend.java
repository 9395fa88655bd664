package spmvm.opencl;

import java.util.List;
import java.util.function.Function;
import org.jocl.CLException;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** Runs the same matrices as the CPU back end on one OpenCL device. What is missing throws {@link UnavailableException}. */
public final class OpenClBackend implements Backend {
    private final DeviceQueue queue;

    /** Opens a device by its index or part of its name; with null, the first GPU, or else the first device. */
    public OpenClBackend(@Nullable String selector) {
        List<Platforms.Device> devices = Platforms.devices();
        queue = new DeviceQueue(devices.get(
                DeviceInfo.select(devices.stream().map(Platforms.Device::info).toList(), selector)
                        .index()));
    }

    public static List<DeviceInfo> devices() {
        return Platforms.devices().stream().map(Platforms.Device::info).toList();
    }

    /** For each platform that could not list its devices, its name and its error. */
    public static List<String> failedPlatforms() {
        return Platforms.survey().failures();
    }

    public DeviceInfo info() {
        return queue.info();
    }

    @Override
    public String device() {
        return info().name();
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        return owning(objects -> new KernelAssembly(queue, objects, matrix, options, -1).assemble());
    }

    @Override
    public Kernel prepareWithCachedX(SparseMatrix matrix, KernelOptions options) {
        return owning(objects -> new KernelAssembly(
                        queue, objects, matrix, options, options.operation().cachedColumnMask())
                .assemble());
    }

    /** The bandwidth benchmarks on {@code bytes} of device memory. */
    public MemoryStreams openStreams(long bytes) {
        return owning(objects -> new DeviceStreams(queue, objects, bytes));
    }

    /** Makes something that owns OpenCL objects, or releases those made so far. */
    private <T> T owning(Function<Releases, T> maker) {
        Releases objects = new Releases();
        try {
            return maker.apply(objects);
        } catch (RuntimeException | Error failure) {
            objects.close();
            if (failure instanceof CLException refusal) {
                throw queue.unavailable(refusal);
            }
            throw failure;
        }
    }

    @Override
    public void close() {
        queue.close();
    }
}
