package spmvm.bench.backend;

import java.util.List;
import java.util.Optional;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Layout;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;

/** A {@link Provider} that has been opened. */
public interface Device extends AutoCloseable {
    Backend backend();

    Memory memory();

    /**
     * What the tuner needs to know of the hardware.
     *
     * @param lanes how many rows it multiplies in step, or 0 if it has no vectors
     * @param variants the kernels that differ from each other here, the automatic one first
     */
    record Shape(int lanes, int tallestChunk, List<Variant> variants) {}

    default Shape shape(Precision precision) {
        return new Shape(0, 1, List.of(Variant.AUTO));
    }

    default Precision widestPrecision() {
        return Precision.DOUBLE;
    }

    /** Whether the format's {@code replay} tells what its kernels read, so that α can be simulated. */
    default boolean hasKnownAccesses() {
        return true;
    }

    /** Whether this process's counters of the host's memory see its products. */
    default boolean isSeenByCounters() {
        return true;
    }

    /** Adds what a record says of the hardware and the code. */
    default Settings describe(Settings settings) {
        return settings.with(Options.DEVICE, backend().device());
    }

    /** The compiler and flags that its records will name, if these are known before a kernel is made. */
    default Optional<String> codePath() {
        return styles().compiler().codePath();
    }

    /** What a format is packed for. */
    default StyleChooser styles() {
        return StyleChooser.MEASURING;
    }

    default Layout layout(Settings settings, SparseMatrix matrix) {
        return settings.layout(matrix.rows(), matrix.cols());
    }

    default StyleChooser styles(Settings settings) {
        return styles().fixing(settings.kernelOptions().choices());
    }

    default Layout.Conversion convert(CrsMatrix matrix, Settings settings) {
        return layout(settings, matrix).convert(matrix, styles(settings));
    }

    /** Takes the matrix both as it was loaded and as it was converted, and options that may add to the settings. */
    default Kernel prepare(CrsMatrix source, SparseMatrix converted, Settings settings, KernelOptions options) {
        return backend().prepare(converted, options);
    }

    /** Converts the matrix too. */
    default Kernel prepare(CrsMatrix source, Settings settings) {
        return prepare(source, convert(source, settings).matrix(), settings, settings.kernelOptions());
    }

    @Override
    default void close() {
        backend().close();
    }
}
