package spmvm.bench.plugin;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.product.TouchLoop;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.SetupTimes;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.NativeLibrary;
import spmvm.support.UnavailableException;

/** The product of a plug-in that keeps x and y on a device. Only {@code spmvm_run} is timed, and the copies are not. */
final class DeviceKernel implements Kernel {
    private static final int ROWS_TO_ASK_WITH = 64;

    /** Work that is left over after a batch of this length stands out from the noise of a copy. */
    private static final double TELLING_SECONDS = 0.02;

    private static final int TELLING_BATCHES = 3;
    private static final int LONGEST_BATCH = 1 << 22;

    private final Arena arena = Arena.ofConfined();
    private final PluginLibrary plugin;
    private final NativeLibrary functions;
    private final Precision precision;
    private final int threads;
    private final PluginLibrary.State state;
    private final MemorySegment x;
    private final MemorySegment y;

    DeviceKernel(PluginLibrary plugin, CrsMatrix matrix, KernelOptions options) {
        this.plugin = plugin;
        functions = plugin.functions();
        precision = options.precision();
        threads = options.threads();
        MemorySegment values = allocate(matrix.nnz());
        precision.store(matrix.values(), values, 0, matrix.nnz());
        state = plugin.prepare(
                matrix,
                List.of(
                        arena.allocateFrom(JAVA_INT, matrix.rowStart()),
                        arena.allocateFrom(JAVA_INT, matrix.columns()),
                        values),
                threads);
        x = allocate((long) matrix.cols() * options.vectors());
        y = allocate((long) matrix.rows() * options.vectors());
        clearY();
    }

    /** A plug-in names its device only once it has a matrix, so this gives it a small one. */
    static String deviceOf(PluginLibrary plugin) {
        String unnamed = "the plug-in's own device";
        if (!plugin.functions().has("spmvm_device")) {
            return unnamed;
        }
        int[] diagonal = IntStream.range(0, ROWS_TO_ASK_WITH).toArray();
        CrsMatrix identity = new CrsMatrix(
                diagonal.length,
                diagonal.length,
                IntStream.rangeClosed(0, diagonal.length).toArray(),
                diagonal,
                Arrays.stream(diagonal).mapToDouble(_ -> 1).toArray());
        try (DeviceKernel kernel = new DeviceKernel(plugin, identity, KernelOptions.defaults())) {
            return plugin.textOf("spmvm_device", kernel.state.address()).orElse(unnamed);
        } catch (UnavailableException declined) {
            return unnamed;
        }
    }

    private MemorySegment allocate(long count) {
        return arena.allocate(count * precision.bytes(), TouchLoop.LINE_BYTES);
    }

    /** Throws {@link PluginFailure} if {@code spmvm_run} returns before its products are done. Verification would miss that, since the copy of y waits for them. But that copy then takes longer than one after a pause. */
    DeviceKernel checkedForWaiting() {
        run(1); // The first product may load code.
        fetchY();
        double idle = Math.min(fetchY(), fetchY());
        for (int batch = 1, late = 0; batch <= LONGEST_BATCH; ) {
            double timed = run(batch);
            double leftOver = fetchY() - idle;
            if (timed + leftOver < Math.max(TELLING_SECONDS, idle)) {
                batch *= 4;
            } else if (leftOver < timed / 2) {
                break;
            } else if (++late == TELLING_BATCHES) {
                throw new PluginFailure(
                        "spmvm_run returned before its products were done; it must wait for the device");
            }
        }
        clearY();
        return this;
    }

    /** Returns the seconds that it took. */
    private double fetchY() {
        long start = System.nanoTime();
        functions.call("spmvm_get_y", state.address(), y);
        return (System.nanoTime() - start) * 1e-9;
    }

    @Override
    public String name() {
        return plugin.name();
    }

    @Override
    public void setX(double[] newX) {
        fetchY();
        precision.store(newX, x, 0, newX.length);
        functions.call("spmvm_set_vectors", state.address(), x, y);
    }

    @Override
    public void clearY() {
        functions.call("spmvm_set_vectors", state.address(), x, y.fill((byte) 0));
    }

    @Override
    public double run(int products) {
        MethodHandle call = functions.bind("spmvm_run", state.address(), products);
        return plugin.threads().time(threads, () -> NativeLibrary.invoke(call));
    }

    @Override
    public void readY(double[] result) {
        fetchY();
        Arrays.setAll(result, i -> precision.load(y, i));
    }

    @Override
    public SetupTimes setupTimes() {
        return new SetupTimes(null, null, state.seconds());
    }

    @Override
    public void close() {
        functions.call("spmvm_release", state.address());
        arena.close();
    }
}
