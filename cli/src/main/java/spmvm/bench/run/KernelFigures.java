package spmvm.bench.run;

import java.util.List;
import java.util.concurrent.ForkJoinTask;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Device;
import spmvm.bench.measure.ReadyKernel;
import spmvm.cpu.team.Caches;
import spmvm.format.Layout;
import spmvm.input.option.AlphaMode;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.SetupTimes;
import spmvm.machine.io.Json;
import spmvm.machine.model.AlphaSimulation;
import spmvm.machine.model.TrafficModel;
import spmvm.matrix.SparseMatrix;
import spmvm.results.records.Storage;

/**
 * What is computed, modelled or asked of the system about a timed kernel. A figure that is not known is NaN.
 *
 * @param cachesFilled how many times over a product fills its caches
 * @param loadedRowsOfX how many come from memory in a product, by the simulation
 * @param unstoredBytes those that the format saves because values are alike or exact in a narrower type
 * @param longestChain −1 if it is not known
 */
public record KernelFigures(
        TrafficModel model,
        double cachesFilled,
        double loadedRowsOfX,
        long storedEntries,
        long storedBytes,
        double unstoredBytes,
        double conversionSeconds,
        double localShare,
        double threadBalance,
        boolean knowsScratch,
        int longestChain) {

    /** For a kernel that multiplies all or a part of a matrix of {@code nnz} entries. */
    static KernelFigures of(ReadyKernel ready, long nnz, Device device, Caches caches, AlphaMode mode) {
        Kernel kernel = ready.kernel();
        KernelOptions options = ready.configuration().settings().kernelOptions();
        Operation operation = options.operation();
        int threads = ready.configuration().threads();
        List<SparseMatrix> stored =
                ready.conversions().stream().map(Layout.Conversion::matrix).toList();
        List<SparseMatrix> asRead = stored.stream().map(kernel::asRead).toList();
        long scratchBytes = kernel.scratchBytes().orElse(0);
        boolean simulates = mode != AlphaMode.OFF && device.hasKnownAccesses() && caches.isKnown();
        // The simulation takes one thread, so the other figures are computed meanwhile.
        ForkJoinTask<Double> loadedRows = ForkJoinTask.adapt(
                        () -> simulates ? simulateLoads(asRead.getFirst(), options, threads, caches) : Double.NaN)
                .fork();
        long unstored = stored.stream()
                .mapToLong(matrix -> matrix.unstoredValueBytes(operation.valuePrecision()))
                .sum();
        TrafficModel model = TrafficModel.of(operation, asRead, nnz, scratchBytes);
        return new KernelFigures(
                model,
                caches.isKnown() ? model.cachesFilled(asRead, threads, caches) : Double.NaN,
                loadedRows.join(),
                stored.stream().mapToLong(SparseMatrix::storedEntries).sum(),
                asRead.stream().mapToLong(operation::storedBytes).sum(),
                device.hasKnownAccesses() ? (double) unstored : Double.NaN,
                ready.conversions().stream()
                        .mapToDouble(Layout.Conversion::seconds)
                        .sum(),
                kernel.localShare().orElse(Double.NaN),
                kernel.threadBalance().orElse(Double.NaN),
                kernel.scratchBytes().isPresent(),
                kernel.longestChain().orElse(-1));
    }

    private static double simulateLoads(SparseMatrix matrix, KernelOptions options, int threads, Caches caches) {
        return matrix.nnz() == 0
                ? 0
                : matrix.nnz()
                        * new AlphaSimulation(matrix, options.operation(), threads, options.schedule(), caches)
                                .sampled();
    }

    Storage storage(Kernel kernel, @Nullable Double transposeSeconds) {
        SetupTimes setup = kernel.setupTimes();
        return new Storage(
                storedEntries == 0 ? 1 : (double) model.nnz() / storedEntries,
                storedBytes,
                conversionSeconds,
                setup.uploadSeconds(),
                setup.compileSeconds(),
                setup.analysisSeconds(),
                transposeSeconds,
                Json.known(localShare),
                Json.known(threadBalance),
                knowsScratch ? Long.valueOf(model.scratchBytes()) : null,
                longestChain < 0 ? null : Integer.valueOf(longestChain),
                setup.trialSeconds(),
                Json.known(1 + unstoredBytes / model.bytes(model.idealAlpha())),
                Json.known(kernel.asymmetry().orElse(Double.NaN)));
    }
}
