package spmvm.bench.tune;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Baseline;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Providers;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Pipeline;
import spmvm.bench.run.Recorder;
import spmvm.cpu.symmetric.SymmetricMatrix;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.input.option.SymmetryRule;
import spmvm.input.option.ValueRule;
import spmvm.kernel.Operation;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.SellLayout;
import spmvm.matrix.Symmetry;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;
import spmvm.results.records.Storage;
import spmvm.results.records.Tuning;
import spmvm.support.UnavailableException;
import spmvm.timing.PairedComparison;

/**
 * Searches for the fastest configuration. The winner is set up and measured afresh, so that the luck that helped it win is
 * not in its figure. Each plug-in gets a record too, and is compared with the winner.
 */
public final class Tuner {
    private static final int UNTRIED_NAMED = 3;

    private final LocalWorkload loaded;
    private final Devices devices;
    private final SweepPlan plan;
    private final Request request;
    private final Function<Request, List<String>> bench;
    private final Recorder recorder;
    private final Terminal terminal;
    private final List<Tuning.Comparison> comparisons = new ArrayList<>();
    private final List<Result> wrong = new ArrayList<>();
    private long startNanos;
    private @Nullable Speedup overBetterNumbering;

    /** What the search has found, before the winner is measured. */
    private record Found(
            Optional<Configuration> winner,
            Optional<PairedComparison.Outcome> lastRace,
            double lead,
            double seconds,
            List<Finalist> plugins,
            SearchSpace space,
            Search search) {}

    /**
     * Takes the matrix as its file has it.
     *
     * @param bench turns a request into the arguments of the command that measures it on this matrix
     */
    public Tuner(
            LocalWorkload loaded,
            Devices devices,
            SweepPlan plan,
            Function<Request, List<String>> bench,
            Recorder recorder,
            Terminal terminal) {
        this.loaded = loaded;
        this.devices = devices;
        this.plan = plan;
        request = plan.request();
        this.bench = bench;
        this.recorder = recorder;
        this.terminal = terminal;
    }

    private Pipeline pipelineOf(LocalWorkload workload) {
        return new Pipeline(workload, devices, plan, recorder);
    }

    private double elapsedSeconds() {
        return (System.nanoTime() - startNanos) * 1e-9;
    }

    /** Returns the exit status. */
    public int run() {
        loaded.measureMemory(plan.backends().getFirst(), Collections.max(request.all(Options.THREADS)));
        startNanos = System.nanoTime();
        try (Numberings numberings = new Numberings(loaded, request, this::pipelineOf, terminal)) {
            Found found = search(numberings);
            if (found.winner().isEmpty()) {
                if (wrong.isEmpty()) {
                    throw new UnavailableException("no configuration could run: "
                            + comparisons.getLast().reason());
                }
                wrong.forEach(recorder::add);
                return recorder.finish(null);
            }
            Configuration winner = found.winner().get();
            Pipeline pipeline = numberings.get(winner.numbering()).pipeline();
            Configuration asked = winner.askedAs(Options.BACKEND, String.join(",", request.all(Options.BACKEND)));
            List<Finalist> finalists = new ArrayList<>(found.plugins());
            finalists.addFirst(new Finalist(
                    winner,
                    pipeline.measure(asked, (ready, result) -> withGain(ready, result, numberings)),
                    found.lead()));
            finalists.sort(Comparator.comparingDouble(Finalist::leadOverCrs).reversed());
            Finalist best = finalists.getFirst();
            loaded.problem().profile().ifPresent(recorder::add);
            finalists.forEach(finalist -> recorder.add(finalist.result()));
            plan.baselines()
                    .forEach(baseline -> recorder.add(pipeline.measure(plan.baseline(
                            baseline,
                            best.configuration().settings(),
                            loaded.matrix().rows(),
                            loaded.matrix().cols()))));
            wrong.forEach(recorder::add);
            Tuning tuning = tuning(found, best);
            int status = recorder.finish(tuning);
            if (tuning.undecided() != null) {
                terminal.warn("the race was undecided: " + tuning.undecided());
            }
            terminal.say(summary(tuning, best));
            return status;
        }
    }

    private Found search(Numberings numberings) {
        double budget = request.get(Options.BUDGET);
        List<Reorder> byPromise = numberings.byPromise();
        SearchSpace space = SearchSpace.of(
                plan, facts(numberings.get(byPromise.getFirst()).workload().matrix()), byPromise);
        try (Race race = new Race(numberings, space.yardstick(), comparisons, wrong);
                Terminal.Progress progress = terminal.progress((long) Math.ceil(budget))) {
            Consumer<Configuration> show = next ->
                    progress.moveTo((long) elapsedSeconds(), next.settings().label());
            Search search = new Search(space, race, this::elapsedSeconds, budget - request.get(Options.MIN_TIME), show);
            search.run();
            Optional<PairedComparison.Outcome> lastRace = race.confirmLead();
            boolean crsLeads = race.leader().equals(Optional.of(space.yardstick()));
            double lead = crsLeads
                    ? 1
                    : lastRace.map(PairedComparison.Outcome::speedup).orElse(1.0);
            double seconds = elapsedSeconds();
            numberings.endRace();
            Reorder numbering = race.leader().map(Configuration::numbering).orElse(byPromise.getFirst());
            List<Finalist> plugins = new ArrayList<>();
            for (Configuration plugin : plugins(numbering)) {
                Result result = numberings.get(numbering).pipeline().measure(plugin);
                plugins.add(new Finalist(
                        plugin,
                        result,
                        result.isOk() ? lead * race.visit(plugin).orElse(0) : 0));
            }
            return new Found(race.winner(), lastRace, lead, seconds, plugins, space, search);
        }
    }

    /**
     * The speed-up is the gain already, if it is over baselines on the matrix as the file has it. The baselines also run in
     * the numbering that the winner does not use, since that may suit them better.
     */
    private Result withGain(ReadyKernel winner, Result result, Numberings numberings) {
        if (!result.isOk()) {
            return result;
        }
        boolean hasBaselines = result.speedup() != null;
        Reorder other = winner.configuration().numbering() == Reorder.NONE ? Reorder.RCM : Reorder.NONE;
        Speedup inOther = hasBaselines && (other == Reorder.NONE || numberings.allows(other))
                ? speedOver(winner, plan.baselines(), other, numberings)
                : null;
        overBetterNumbering = Stream.of(result.speedup(), inOther)
                .filter(Objects::nonNull)
                .min(Comparator.comparingDouble(Speedup::value))
                .orElse(null);
        if (!hasBaselines) {
            return result.withGain(speedOver(winner, List.of(Baseline.of(Providers.CRS)), Reorder.NONE, numberings));
        }
        return result.withGain(other == Reorder.NONE ? inOther : result.speedup());
    }

    private static @Nullable Speedup speedOver(
            ReadyKernel winner, List<Baseline> baselines, Reorder numbering, Numberings numberings) {
        try {
            return numberings.get(numbering).pipeline().speedOver(winner, baselines, numbering);
        } catch (UnavailableException cannotBeNumbered) {
            return null;
        }
    }

    private List<Configuration> plugins(Reorder reorder) {
        return plan.configurations(loaded.matrix().rows(), loaded.matrix().cols()).stream()
                .filter(each -> plan.plugins().contains(each.backend()))
                .map(each -> each.with(Options.REORDER, reorder))
                .distinct()
                .toList();
    }

    private SearchSpace.Facts facts(CrsMatrix matrix) {
        CrsMatrix rows = RowSample.of(matrix);
        Operation operation = request.operations().getFirst();
        double allowed = request.get(Options.SYMMETRY) == SymmetryRule.EXACT ? 0 : Symmetry.ROUNDING;
        boolean symmetric = operation.isPlain() && Symmetry.asymmetry(matrix).orElse(Double.NaN) <= allowed;
        Map<Integer, Permutation> orders = new HashMap<>();
        Map<List<Integer>, Double> betas = new HashMap<>();
        ToDoubleBiFunction<Integer, Integer> beta =
                (height, sigma) -> betas.computeIfAbsent(List.of(height, sigma), _ -> {
                    Permutation order = orders.computeIfAbsent(sigma, _ -> Permutation.byRowLength(rows, sigma));
                    return new SellLayout(rows, height, order).beta();
                });
        return new SearchSpace.Facts(
                matrix.rows(),
                matrix.cols(),
                symmetric,
                symmetric && SymmetricMatrix.isLikelyFastest(matrix, request.get(Options.VALUES) == ValueRule.CHANGING),
                backend -> devices.of(backend).shape(operation.precision()),
                beta);
    }

    private Tuning tuning(Found found, Finalist best) {
        Configuration winner = best.configuration();
        Request repeating = winner.backend().select(request.repeating(winner.settings(), winner.features()));
        String command =
                "spmvm " + bench.apply(repeating).stream().map(Text::shellWord).collect(Collectors.joining(" "));
        int unraced =
                Math.max(0, found.space().candidates().size() - found.search().raced());
        List<String> untried =
                found.search().pending().map(next -> next.settings().label()).toList();
        Storage storage = best.result().storage();
        double setUp = Stream.of(storage.conversionSeconds(), storage.uploadSeconds())
                .filter(Objects::nonNull)
                .mapToDouble(Double::doubleValue)
                .sum();
        double seconds = found.seconds() + setUp + request.get(Options.MIN_TIME);
        String doubt = best.doubt(found.lastRace()).orElse(null);
        return new Tuning(
                command,
                doubt == null ? best.payOff() : null,
                seconds,
                found.space().pruned(),
                unraced,
                comparisons,
                untried,
                doubt,
                overBetterNumbering);
    }

    private String summary(Tuning tuning, Finalist best) {

        List<String> lines = new ArrayList<>();
        lines.add(Text.format(
                "Raced %d configurations in %.1f s; the model ruled out %d.",
                tuning.race().size(), tuning.seconds(), tuning.pruned()));
        Speedup gain = best.result().gain();
        if (tuning.undecided() != null) {
            lines.add("No winner can be named, and no pay-off, since " + tuning.undecided() + ".");
        } else if (gain == null) {
            lines.add(Text.format("The winner is %.2fx as fast as crs.", best.leadOverCrs()));
        } else {
            lines.add(Text.format(
                    "The winner is %.2fx as fast as %s on the matrix as the file has it.", gain.value(), gain.over()));
        }
        lines.add(
                tuning.untried().isEmpty()
                        ? "Nothing promising was left untried."
                        : "A larger --budget would try " + tuning.untried().size() + " more, beginning with:");
        tuning.untried().stream().limit(UNTRIED_NAMED).forEach(label -> lines.add("  " + label));
        if (tuning.undecided() == null) {
            Long payOff = tuning.paysOffAfterProducts();
            lines.add("Against crs, its set-up "
                    + (payOff == null ? "never pays off." : "pays off after " + payOff + " products."));
        }
        if (!request.get(Options.END_TO_END)) {
            lines.add((tuning.undecided() == null ? "That" : "The timing")
                    + " leaves the permuting of x and y out; --end-to-end counts it.");
        }
        lines.add(tuning.undecided() == null ? "To run it:" : "One configuration led all the same. To run it:");
        return lines.stream()
                .map(line -> Text.wrapped(line, terminal.columns()))
                .collect(Collectors.joining("\n", "\n", "\n  " + tuning.command()));
    }
}
