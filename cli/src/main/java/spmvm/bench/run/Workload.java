package spmvm.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Eviction;
import spmvm.bench.backend.MemorySystem;
import spmvm.bench.measure.Answers;
import spmvm.bench.measure.Findings;
import spmvm.bench.measure.ReadyKernel;
import spmvm.cpu.team.Caches;
import spmvm.format.Layout;
import spmvm.input.option.Reorder;
import spmvm.input.option.Settings;
import spmvm.kernel.Kernel;
import spmvm.kernel.Operation;
import spmvm.machine.io.Terminal;
import spmvm.machine.model.SampledAlpha;
import spmvm.machine.model.TrafficModel;
import spmvm.matrix.SparseMatrix;
import spmvm.results.records.Exchange;
import spmvm.results.records.Result;
import spmvm.support.UnavailableException;

/**
 * A matrix, and the way in which its kernels are made and run. It may be one of several parts, each in a process of its
 * own. The default methods are the only places where such parts meet, and do what suits a whole matrix.
 */
public interface Workload extends AutoCloseable {
    Problem problem();

    MemorySystem memory(Configuration configuration);

    /** The right results for the kernels that {@link #prepare} makes. */
    Answers answers(Operation operation);

    /** Throws {@link UnavailableException} if the configuration cannot run, and so does {@link #prepare}. */
    List<Layout.Conversion> convert(Configuration configuration);

    /** With {@code cachedX}, it makes the kernel that probes what x costs. */
    Kernel prepare(Configuration configuration, List<Layout.Conversion> conversions, boolean cachedX);

    /** The same matrix in a numbering. Throws {@link UnavailableException} if it has none of that kind. */
    Workload numbered(Reorder reorder, Terminal terminal);

    /** Whether the matrix as CRS, with x and y, fits the cache that the configuration runs on. */
    default boolean fitsCache(Configuration configuration) {
        Caches caches = memory(configuration).ownCaches();
        List<SparseMatrix> crs = List.of(problem().matrix());
        return caches.isKnown()
                && TrafficModel.cachesFilled(crs, configuration.operation(), 0, configuration.threads(), caches) <= 1;
    }

    /** Chooses the schedule, unless that has been done. */
    default Configuration scheduled(Configuration configuration) {
        return configuration.scheduled(requireNonNull(problem().info().zeta()), () -> fitsCache(configuration));
    }

    /** Takes a step that this part can take alone. If it is refused for any part, it throws for all. */
    default <T> T attempt(Supplier<T> step) {
        return step.get();
    }

    /** Measures a configuration. A failure that not all parts share ends the run. */
    default Result inStep(Supplier<Result> measurement) {
        return measurement.get();
    }

    default boolean holdsForAll(boolean holdsHere) {
        return holdsHere;
    }

    /** The least of a figure over all parts. */
    default double least(double own) {
        return own;
    }

    /** Each {@code whole} takes the figures of this part, and returns those of the whole matrix. */
    default Eviction whole(Eviction own) {
        return own;
    }

    default Findings whole(Findings own) {
        return own;
    }

    default KernelFigures whole(KernelFigures own) {
        return own;
    }

    default SampledAlpha.Rounds whole(SampledAlpha.Rounds own) {
        return own;
    }

    /** Empty for all but the part that writes y. */
    default Optional<double[]> wholeY(double[] own) {
        return Optional.of(own);
    }

    /** What the parts have sent each other since the last call. */
    default Exchange exchange(ReadyKernel ready) {
        return Exchange.NONE;
    }

    /** Adds what the workload knows of a configuration. */
    default Settings complete(Settings settings) {
        return settings;
    }

    @Override
    void close();
}
