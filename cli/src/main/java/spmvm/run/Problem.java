package spmvm.run;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.market.MarketFile;
import spmvm.io.InputException;
import spmvm.kernel.ReferenceProduct;
import spmvm.kernel.Schedule;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.matrix.ReverseCuthillMcKee;
import spmvm.matrix.RowStatistics;
import spmvm.model.AlphaSimulation;
import spmvm.result.Json;
import spmvm.result.MatrixInfo;
import spmvm.result.MatrixProfile;
import spmvm.result.Reordering;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;

/**
 * A matrix with its x and the right answer, all in the order after any reordering.
 *
 * @param order maps that order to the file's
 */
public record Problem(
        MatrixInfo info,
        MatrixProfile profile,
        CrsMatrix matrix,
        Permutation order,
        double[] x,
        ReferenceProduct reference,
        @Nullable Reordering reordering,
        List<String> warnings) {
    public static Problem load(MatrixSource source, RunOptions options, Supplier<MemorySystem> memory) {
        LoadedRows loaded = source.load();
        CrsMatrix original = loaded.matrix();
        List<String> warnings = new ArrayList<>(loaded.warnings());
        double[] x = x(options, original.cols(), warnings::add);
        RowStatistics statistics = RowStatistics.of(original);
        MatrixInfo info = MatrixInfo.of(source, original, statistics.zeta());
        MatrixProfile profile = MatrixProfile.of(info, original, statistics);
        if (options.reorder() == Reorder.NONE) {
            return new Problem(
                    info, profile, original, original.rowOrder(), x, new ReferenceProduct(original, x), null, warnings);
        }
        if (original.rows() != original.cols()) {
            throw new UnavailableException(source.name() + ": RCM needs a square matrix, and this one is "
                    + original.rows() + " x " + original.cols());
        }
        long start = System.nanoTime();
        Permutation order = ReverseCuthillMcKee.of(original);
        CrsMatrix reordered = original.permuted(order, order);
        double seconds = (System.nanoTime() - start) * 1e-9;
        double[] reorderedX = new double[x.length];
        order.toStored(x, reorderedX);
        Long cacheBytes =
                options.alphaMode() == AlphaMode.OFF ? null : memory.get().cacheBytes();
        Reordering reordering = new Reordering(
                seconds,
                statistics.bandwidth(),
                RowStatistics.of(reordered).bandwidth(),
                alpha(original, cacheBytes),
                alpha(reordered, cacheBytes));
        return new Problem(
                info,
                profile,
                reordered,
                order,
                reorderedX,
                new ReferenceProduct(reordered, reorderedX),
                reordering,
                warnings);
    }

    private static @Nullable Double alpha(CrsMatrix matrix, @Nullable Long cacheBytes) {
        return cacheBytes == null
                ? null
                : Json.known(new AlphaSimulation(matrix, Precision.DOUBLE, 1, Schedule.STATIC, cacheBytes).sampled());
    }

    /** The user's x, or else the default one. */
    public static double[] x(RunOptions options, int cols, Consumer<String> warnings) {
        if (options.xFile() == null) {
            Heap.require((long) Double.BYTES * cols, "x");
            return IntStream.range(0, cols)
                    .mapToDouble(j -> 1 + (j % 16) / 16.0)
                    .toArray();
        }
        double[] x = new MarketFile(options.xFile()).loadVector(warnings);
        if (x.length != cols) {
            throw new InputException(
                    options.xFile() + ": x has " + x.length + " elements, but the matrix has " + cols + " columns");
        }
        return x;
    }
}
