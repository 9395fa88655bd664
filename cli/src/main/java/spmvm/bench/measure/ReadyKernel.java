package spmvm.bench.measure;

import java.util.List;
import java.util.Optional;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Eviction;
import spmvm.format.Layout;
import spmvm.kernel.Kernel;
import spmvm.timing.Batches;
import spmvm.timing.Chooser;

/**
 * A kernel that is ready to be timed: it is warm, and has been compared with the reference.
 *
 * @param conversions the matrices that it multiplies. The first is the one whose α is simulated.
 * @param eviction what runs before each timed product, if these are to find the caches cold
 * @param y its product with the timed x
 */
public record ReadyKernel(
        Configuration configuration,
        Kernel kernel,
        List<Layout.Conversion> conversions,
        Batches batches,
        Optional<Eviction> eviction,
        Answers answers,
        double[] y,
        Findings findings)
        implements Chooser.Candidate, AutoCloseable {

    public boolean isRight() {
        return findings.mismatch().isEmpty();
    }

    public void evict() {
        eviction.ifPresent(Eviction::run);
    }

    @Override
    public double time() {
        evict();
        return eviction.isPresent() ? Math.max(1e-9, kernel.run(1)) : batches.time();
    }

    @Override
    public double secondsPerTurn() {
        return batches.roughSeconds() + eviction.map(Eviction::seconds).orElse(0.0);
    }

    @Override
    public void close() {
        kernel.close();
    }
}
