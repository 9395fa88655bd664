package spmvm.tune;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.io.Terminal;
import spmvm.io.Text;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.result.Result;
import spmvm.result.Tuning;
import spmvm.run.BackendKind;
import spmvm.run.Configuration;
import spmvm.run.Devices;
import spmvm.run.LocalWorkload;
import spmvm.run.Recorder;
import spmvm.run.RunOptions;
import spmvm.run.Sweep;
import spmvm.support.UnavailableException;

/**
 * Races the model's favourites, then the leader's neighbours until none is faster or the budget ends. The winner is
 * converted and measured afresh, so that the luck that helped it win is not in its figure.
 */
public record Tuner(
        LocalWorkload workload,
        Devices devices,
        TuneRequest request,
        RunOptions options,
        Recorder recorder,
        Terminal terminal) {
    /** Returns the exit status. */
    public int run() {
        CrsMatrix matrix = workload.problem().matrix();
        boolean inCache = workload.fitsCache(Configuration.crs(
                request.backends().getFirst(), request.threads().getFirst(), request.precision()));
        long start = System.nanoTime();
        SearchSpace space = SearchSpace.of(
                matrix, request, options, devices.cpu().hardware().bits(), inCache);
        Configuration winner;
        double leadOverCrs;
        List<Tuning.Heat> heats;
        List<Result> wrong;
        try (Race race = new Race(workload)) {
            search(space, race, start);
            heats = race.heats();
            wrong = race.wrong();
            if (race.leader().isEmpty()) {
                if (wrong.isEmpty()) {
                    throw new UnavailableException(
                            "no configuration could run: " + heats.getLast().reason());
                }
                wrong.forEach(recorder::add);
                return recorder.finish(null);
            }
            winner = race.leader().orElseThrow();
            leadOverCrs = race.leadOver(
                    Configuration.crs(winner.backend(), winner.options().threads(), request.precision()));
        }
        Result result = Sweep.measure(workload, winner, options);
        Tuning tuning = new Tuning(
                command(winner),
                payOff(result, leadOverCrs),
                secondsSince(start),
                space.pruned(),
                space.candidates().size() - heats.size(),
                heats);
        workload.profile().ifPresent(recorder::add);
        recorder.add(result);
        options.baselines()
                .forEach(baseline -> recorder.add(Sweep.measure(
                        workload,
                        Configuration.baseline(baseline, winner.options().threads()),
                        options)));
        wrong.forEach(recorder::add);
        int status = recorder.finish(tuning);
        terminal.say(Text.format(
                "%nRaced %d configurations in %.1f s; the model ruled out %d. The winner is %.2fx as fast as crs, and %s.%nTo repeat it:%n  %s",
                heats.size(),
                tuning.seconds(),
                tuning.pruned(),
                leadOverCrs,
                tuning.paysOffAfterProducts() == null
                        ? "its conversion never pays off"
                        : "its conversion pays off after " + tuning.paysOffAfterProducts() + " products",
                tuning.command()));
        return status;
    }

    private void search(SearchSpace space, Race race, long start) {
        Set<Configuration> raced = new HashSet<>();
        double heatSeconds = 0;
        try (Terminal.Progress progress = terminal.progress((long) Math.ceil(request.budgetSeconds()))) {
            // There must be time left for this heat, for the one against crs, and for measuring the winner.
            while (race.leader().isEmpty()
                    || secondsSince(start) + 3 * heatSeconds + options.minSeconds() < request.budgetSeconds()) {
                Optional<Configuration> next = Stream.concat(space.seeds().stream(), neighbours(space, race.leader()))
                        .filter(candidate -> !raced.contains(candidate))
                        .findFirst();
                if (next.isEmpty()) {
                    return;
                }
                progress.moveTo(
                        (long) secondsSince(start),
                        workload.describe(next.get()).label());
                long heatStart = System.nanoTime();
                raced.add(next.get());
                race.challenge(next.get());
                heatSeconds =
                        raced.size() == 1 ? secondsSince(heatStart) / 2 : (heatSeconds + secondsSince(heatStart)) / 2;
            }
        }
    }

    /** Those that differ from the leader in one choice, first the ones that need no conversion. */
    private static Stream<Configuration> neighbours(SearchSpace space, Optional<Configuration> leader) {
        return leader.map(current -> space.candidates().stream()
                        .filter(candidate -> SearchSpace.distance(candidate, current) == 1)
                        .sorted(Comparator.comparing((Configuration candidate) ->
                                        !candidate.layout().equals(current.layout()))
                                .thenComparing(candidate -> candidate.layout().format()
                                        != current.layout().format())
                                .thenComparing(candidate -> candidate.layout().chunkHeight()
                                        != current.layout().chunkHeight())))
                .orElseGet(space.candidates()::stream);
    }

    private static @Nullable Long payOff(Result winner, double leadOverCrs) {
        Double seconds = winner.timing().medianSeconds();
        Double conversion = winner.storage().conversionSeconds();
        if (seconds == null || conversion == null) {
            return null;
        }
        if (conversion == 0) {
            return 0L;
        }
        return leadOverCrs > 1 ? Long.valueOf((long) Math.ceil(conversion / (seconds * (leadOverCrs - 1)))) : null;
    }

    private String command(Configuration winner) {
        KernelOptions kernel = winner.options();
        List<Object> words = new ArrayList<>(List.of("spmvm", "bench"));
        words.addAll(request.commonFlags());
        words.addAll(List.of("--format", winner.layout().format()));
        if (winner.layout().sigma() > 0) {
            words.addAll(List.of(
                    "--C",
                    winner.layout().chunkHeight(),
                    "--sigma",
                    winner.layout().sigma()));
        }
        if (winner.backend() == BackendKind.CPU) {
            words.addAll(List.of("--threads", kernel.threads(), "--schedule", kernel.schedule()));
            int device = words.indexOf("--device");
            if (device >= 0) {
                words.subList(device, device + 2).clear();
            }
        } else {
            words.addAll(List.of("--backend", winner.backend(), "--threads-per-row", kernel.threadsPerRow()));
        }
        if (kernel.variant() != Variant.AUTO) {
            words.addAll(List.of("--kernel", kernel.variant()));
        }
        if (kernel.precision() != Precision.DOUBLE) {
            words.addAll(List.of("--precision", kernel.precision()));
        }
        return words.stream().map(word -> Text.shellWord(word.toString())).collect(Collectors.joining(" "));
    }

    private static double secondsSince(long start) {
        return (System.nanoTime() - start) * 1e-9;
    }
}
