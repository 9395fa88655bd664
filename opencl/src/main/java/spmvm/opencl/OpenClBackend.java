package spmvm.opencl;

import java.util.List;
import java.util.function.Function;
import org.jocl.CLException;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Backend;
import spmvm.kernel.EndToEndKernel;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Listing;
import spmvm.kernel.MemoryStreams;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackedMatrix;
import spmvm.support.UnavailableException;

/** Runs the same matrices as the CPU back end on one OpenCL device. What is missing throws {@link UnavailableException}. */
public final class OpenClBackend implements Backend {
    private final DeviceQueue queue;

    /** Opens a device by its index or part of its name; with null, the first GPU, or else the first device. */
    public OpenClBackend(@Nullable String selector) {
        this(selector, 0);
    }

    /** The same for one of a node's processes, which without a selector take its GPUs in turn. */
    public OpenClBackend(@Nullable String selector, int turn) {
        List<Platforms.Device> devices = Platforms.devices();
        queue = new DeviceQueue(devices.get(
                DeviceInfo.select(devices.stream().map(Platforms.Device::info).toList(), selector, turn)
                        .index()));
    }

    /** Those of all platforms, in the order of their indices. */
    public static List<DeviceInfo> devices() {
        return Platforms.devices().stream().map(Platforms.Device::info).toList();
    }

    /** For each platform that could not list its devices, its name and its error. */
    public static List<String> failedPlatforms() {
        return Platforms.survey().failures();
    }

    /** The device that it has opened. */
    public DeviceInfo info() {
        return queue.info();
    }

    /** How many rows it multiplies in step: the work-items of a GPU's warp, or else the lanes of a vector. */
    public int lanes(Precision precision) {
        return owning(objects -> {
            try (objects) {
                return info().type() == DeviceInfo.Type.GPU
                        ? queue.itemsInStep(objects)
                        : Math.max(1, queue.floatLanes() * Float.BYTES / precision.bytes());
            }
        });
    }

    /** The kernel that a format must be packed for if none is asked for. */
    public Variant usualVariant() {
        return info().type() == DeviceInfo.Type.GPU ? Variant.ROW : Variant.CHUNK;
    }

    @Override
    public String device() {
        return info().name();
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        return prepare(matrix, options, -1, DeviceKernels::build);
    }

    private Kernel prepare(
            SparseMatrix matrix, KernelOptions options, int columnMask, Function<KernelBuilder, String> build) {
        SparseMatrix stored = matrix instanceof PackedMatrix packed ? packed.withValuesInParts() : matrix;
        Kernel kernel = owning(objects -> new KernelBuilder(queue, objects, stored, options, columnMask).finish(build));
        return EndToEndKernel.around(kernel, stored, options);
    }

    /** Runs a kernel of one's own, {@code spmvm_crs} or {@code spmvm_sell}, as docs/plugins.md describes them. */
    public Kernel prepare(Listing source, SparseMatrix matrix, KernelOptions options) {
        return prepare(matrix, options, -1, new OwnKernel(source)::build);
    }

    /** Throws {@link UnavailableException} unless such a kernel builds and takes the right arguments. It does not run it. */
    public void check(Listing source, boolean forSell) {
        CrsMatrix empty = new CrsMatrix(0, 0, new int[1], new int[0], new double[0]);
        KernelOptions options =
                KernelOptions.defaults().withPrecision(info().fp64() ? Precision.DOUBLE : Precision.SINGLE);
        SparseMatrix matrix = forSell ? SellMatrix.of(empty, SellMatrix.STRIP_HEIGHT, 1) : empty;

        try (Releases objects = new Releases()) {
            owning(_ -> new OwnKernel(source).bind(new KernelBuilder(queue, objects, matrix, options, -1)));
        }
    }

    @Override
    public Kernel prepareWithCachedX(SparseMatrix matrix, KernelOptions options) {
        return prepare(matrix, options, options.operation().cachedColumnMask(), DeviceKernels::build);
    }

    /** The bandwidth benchmarks on {@code bytes} of device memory. */
    public MemoryStreams openStreams(long bytes) {
        return owning(objects -> new DeviceStreams(queue, objects, bytes));
    }

    /** Makes something that owns OpenCL objects, or releases those made so far. */
    private <T> T owning(Function<Releases, T> maker) {
        Releases objects = new Releases();
        try {
            return queue.life.get(() -> maker.apply(objects));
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
