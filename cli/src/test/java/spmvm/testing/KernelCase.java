package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.VectorHardware;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.run.Format;
import spmvm.run.Layout;

/** A format with the options that pick one of a back end's kernels. */
public record KernelCase(Format format, int chunkHeight, int sigma, Permute permute, KernelOptions options) {
    public static KernelCase of(Format format, int chunkHeight, KernelOptions options) {
        return new KernelCase(format, chunkHeight, 64, Permute.BOTH, options.withAlongRows(format == Format.CRS_SIMD));
    }

    public static List<KernelCase> onCpu(Variant... variants) {
        List<KernelCase> cases = new ArrayList<>();
        for (Variant variant : variants) {
            for (Precision precision : Precision.values()) {
                for (Format format : Format.values()) {
                    boolean packedWithoutVectors = format == Format.SELL_PACKED
                            && (variant == Variant.SCALAR
                                    || (variant == Variant.AUTO
                                            && VectorHardware.detect().bits() == 0));
                    if (!packedWithoutVectors
                            && (precision == Precision.DOUBLE
                                    || (format != Format.JDS && format != Format.SELL_PACKED))) {
                        cases.add(of(
                                format,
                                32,
                                KernelOptions.defaults()
                                        .withVariant(variant)
                                        .withPrecision(precision)
                                        .withThreads(3)));
                    }
                }
            }
        }
        return cases;
    }

    public static List<KernelCase> onOpenCl(int... threadsPerRow) {
        List<KernelCase> cases = new ArrayList<>();
        for (Precision precision : Precision.values()) {
            KernelOptions options = KernelOptions.defaults().withPrecision(precision);
            Stream.of(Format.CRS, Format.CRS_SIMD, Format.ELLPACK, Format.HYB, Format.JDS)
                    .forEach(format -> cases.add(of(format, 32, options)));
            IntStream.of(3, 12, 32)
                    .forEach(height -> cases.add(of(Format.SELL, height, options.withVariant(Variant.CHUNK))));
            IntStream.of(threadsPerRow)
                    .forEach(perRow -> cases.add(
                            of(Format.SELL, 32, options.withVariant(Variant.ROW).withWorkItems(perRow, 64))));
        }
        return cases;
    }

    public Kernel prepare(Backend backend, CrsMatrix matrix) {
        return backend.prepare(
                Layout.of(format, chunkHeight, sigma, permute, matrix.rows(), matrix.cols())
                        .forVariant(options.variant())
                        .convert(matrix)
                        .matrix(),
                options);
    }

    /** The contract: y = A·x in the original order, further products add to it, and a new x starts afresh. */
    public void assertContract(Backend backend, CrsMatrix matrix) {
        double[] x = Matrices.defaultX(matrix.cols());
        double[] y = new double[matrix.rows()];
        try (Kernel kernel = prepare(backend, matrix)) {
            kernel.multiply(x, y);
            assertThat(y).as("%s", this).isEqualTo(Matrices.times(matrix, x));
            assertThat(kernel.run(2)).isNotNegative();
            kernel.readY(y);
            assertThat(y)
                    .as("three products, %s", this)
                    .isEqualTo(Arrays.stream(Matrices.times(matrix, x))
                            .map(once -> 3 * once)
                            .toArray());
            for (int column = 0; column < x.length; column += 37) {
                x[column] = Double.POSITIVE_INFINITY;
            }
            kernel.multiply(x, y);
            assertThat(y).as("padding spoils no row, %s", this).isEqualTo(Matrices.times(matrix, x));
        }
    }

    @Override
    public String toString() {
        return format + "-" + chunkHeight + "-" + sigma + " " + options.variant() + " " + options.precision() + " T="
                + options.threadsPerRow() + " threads=" + options.threads();
    }
}
