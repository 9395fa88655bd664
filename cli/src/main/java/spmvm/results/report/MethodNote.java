package spmvm.results.report;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.input.option.Options;
import spmvm.input.option.Words;
import spmvm.kernel.Warning;
import spmvm.machine.io.Text;
import spmvm.results.records.Document;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** What a caption says of the machine and the method. It has the caveats too, since tables and figures get quoted. */
final class MethodNote {
    private static final int MOST_NAMED = 3;
    private static final Set<Warning.Kind> CAVEATS = EnumSet.of(
            Warning.Kind.BASELINE,
            Warning.Kind.CLOCK,
            Warning.Kind.SLOW_CODE,
            Warning.Kind.PLACEMENT,
            Warning.Kind.ADJUSTED,
            Warning.Kind.VALUES);

    private MethodNote() {}

    private static String each(Stream<String> texts) {
        return texts.distinct().collect(Collectors.joining("; "));
    }

    static String of(List<NamedRun> runs) {
        List<Result> measured =
                NamedRun.results(runs).stream().filter(Result::isOk).toList();
        String machines = each(runs.stream().map(run -> run.document().machine().cpu() + threadsOf(run.document())));
        String devices = each(measured.stream()
                .filter(result -> result.threads() == null)
                .map(result -> String.valueOf(result.settings().get(Options.DEVICE))));
        String builds = each(measured.stream()
                .filter(result -> result.outcome().codePath() != null)
                .map(result -> Objects.requireNonNullElse(
                                result.settings().get(Options.PLUGIN),
                                result.settings().get(Options.BACKEND))
                        + ": " + result.outcome().codePath()));
        List<String> sentences = new ArrayList<>();
        sentences.add("Measured by spmvm "
                + each(measured.stream().map(result -> result.origin().version())) + " on " + machines
                + (devices.isEmpty() ? "" : ", and on " + devices));
        sentences.add("Speeds are medians of verified products, timed for "
                + each(measured.stream()
                        .map(result -> String.valueOf(result.method().options().get(Options.MIN_TIME)))) + " s each");
        if (measured.stream().anyMatch(result -> result.speedup() != null)) {
            sentences.add("Speed-ups are medians of interleaved ratios, with 95% intervals");
        }
        if (!builds.isEmpty()) {
            sentences.add("The builds are " + builds);
        }
        sentences.addAll(caveats(measured));
        return String.join(". ", sentences) + ".";
    }

    private static String threadsOf(Document run) {
        List<Integer> counts = run.results().stream()
                .filter(Result::isOk)
                .map(Result::threads)
                .filter(Objects::nonNull)
                .distinct()
                .sorted()
                .toList();
        return counts.isEmpty()
                ? ""
                : " with " + Words.list(counts) + (counts.equals(List.of(1)) ? " thread" : " threads") + " on "
                        + run.machine().cores() + " usable " + (run.machine().cores() == 1 ? "core" : "cores");
    }

    private static List<String> caveats(List<Result> measured) {
        List<String> caveats = new ArrayList<>();
        Stream<Warning> warnings = measured.stream().flatMap(result -> result.outcome().typedWarnings().stream());
        Lists.groupedBy(
                        warnings.filter(warning -> CAVEATS.contains(warning.kind()))
                                .distinct()
                                .toList(),
                        Warning::kind)
                .values()
                .forEach(alike ->
                        alike.stream().limit(MOST_NAMED).forEach(warning -> caveats.add("Note: " + warning.text())));
        measured.stream()
                .map(result -> result.storage().valueGain())
                .filter(gain -> gain != null && gain >= ResultTable.NOTABLE_GAIN)
                .max(Double::compare)
                .ifPresent(gain -> caveats.add(Text.format(
                        "By the model, up to %.1f times the speed comes from values that are constant or exact in fewer bytes",
                        gain)));
        long shared = measured.stream().filter(Result::sharedItsCores).count();
        long noisy = measured.stream().filter(Result::isNoisy).count() - shared;
        if (shared > 0) {
            caveats.add(shared + " of " + measured.size() + " records had to share their cores with other work");
        }
        if (noisy > 0) {
            caveats.add(noisy + " of " + measured.size() + " records are noisy");
        }
        return caveats;
    }
}
