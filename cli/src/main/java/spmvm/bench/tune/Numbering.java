package spmvm.bench.tune;

import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Pipeline;
import spmvm.format.Formats;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Terminal;
import spmvm.matrix.ReverseCuthillMcKee;
import spmvm.results.records.Tuning;
import spmvm.support.UnavailableException;
import spmvm.timing.Chooser;
import spmvm.timing.PairedComparison;

/**
 * The numbering of the matrix in which the tuner searches.
 *
 * @param gain the speed of CRS in this numbering over its speed in the file's
 */
record Numbering(Reorder reorder, LocalWorkload workload, double gain) {

    /**
     * Races the numberings that were asked for, or else both if the pattern suggests it. CRS runs this race, since it
     * needs no conversion, and the formats gain from the same nearness of columns as it does.
     */
    static Numbering choose(
            LocalWorkload loaded,
            SweepPlan plan,
            Function<LocalWorkload, Pipeline> pipelines,
            List<Tuning.Comparison> race,
            Terminal terminal) {
        Request request = plan.request();
        boolean isGiven = request.given().containsKey(Options.REORDER);
        Numbering asRead = new Numbering(Reorder.NONE, loaded, 1);
        if (isGiven
                ? !request.all(Options.REORDER).contains(Reorder.RCM)
                : !ReverseCuthillMcKee.mayPay(loaded.matrix())) {
            return asRead;
        }
        boolean isForced = !request.all(Options.REORDER).contains(Reorder.NONE);
        Configuration crs = Configuration.on(
                        plan.backends().getFirst(),
                        request.combinations(loaded.matrix().rows()).getFirst())
                .with(Options.FORMAT, Formats.CRS)
                .with(Options.THREADS, Collections.max(request.all(Options.THREADS)))
                .with(Options.REORDER, Reorder.NONE)
                .settled(1, 1);
        Configuration challenger = crs.with(Options.REORDER, Reorder.RCM);
        long start = System.nanoTime();
        Numbering chosen = asRead;
        Double ratio = null;
        String reason = null;
        try {
            LocalWorkload reordered = loaded.numbered(Reorder.RCM, terminal);
            try (Pipeline before = pipelines.apply(loaded);
                    Pipeline after = pipelines.apply(reordered);
                    ReadyKernel holder = before.verify(crs);
                    ReadyKernel other = after.verify(challenger)) {
                PairedComparison.Outcome outcome = new Chooser<>(Chooser.Rules.NUMBERING, holder).challenge(other);
                ratio = outcome.speedup();
                if (isForced || outcome.takesChallenger()) {
                    chosen = new Numbering(Reorder.RCM, reordered, ratio);
                }
            }
        } catch (UnavailableException | OutOfMemoryError unavailable) {
            if (isForced) {
                throw unavailable;
            }
            reason = ExitStatus.message(unavailable);
        }
        race.add(new Tuning.Comparison(
                challenger.settings().label(),
                crs.settings().label(),
                (System.nanoTime() - start) * 1e-9,
                ratio,
                reason,
                false));
        return chosen;
    }
}
