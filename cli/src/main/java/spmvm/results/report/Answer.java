package spmvm.results.report;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import spmvm.machine.io.Text;
import spmvm.results.records.NamedRun;
import spmvm.support.Lists;

/** The plain lines with which the terminal closes. */
public final class Answer {
    private Answer() {}

    /** Empty if nothing was measured. The tuner names its winner itself. */
    public static Optional<String> render(List<NamedRun> runs, Summary summary, int width) {
        List<Diagnosis> diagnoses = Diagnosis.of(runs);
        boolean tuned = runs.stream().allMatch(run -> run.document().tuning() != null);
        if (diagnoses.size() >= Summary.FEWEST_MATRICES && !summary.summary().isEmpty()) {
            return Optional.of(overAll(diagnoses, summary.summary(), width));
        }
        return diagnoses.stream()
                .map(diagnosis -> tuned
                        ? plain(diagnosis.cause(), width)
                        : plain((diagnoses.size() > 1 ? diagnosis.matrix() + ". " : "") + diagnosis.fastest(), width)
                                + "\n" + plain(diagnosis.cause(), width) + next(diagnosis))
                .reduce((one, other) -> one + "\n\n" + other);
    }

    private static String overAll(List<Diagnosis> diagnoses, List<Standing> standings, int width) {
        Standing first = standings.getFirst();
        List<List<Diagnosis>> byLimit = Lists.groupedBy(diagnoses, Diagnosis::limit).values().stream()
                .sorted(Comparator.comparingInt(alike -> -alike.size()))
                .toList();
        String best = Text.format("Fastest over all: %s.", first.configuration());
        if (standings.size() > 1) {
            best += Text.format(
                    " Its %s is %s in the geometric mean and %s at its lowest, and it wins on %d of %d matrices.",
                    first.measure(),
                    Text.figure("%.2f", first.geometricMean()),
                    Text.figure("%.2f", first.lowest()),
                    first.wins(),
                    first.total());
        }
        best += Text.format(
                " Its speed is %s GF/s in the geometric mean%s.",
                Text.figure("%.2f", first.geometricMeanGflops()),
                first.rooflineFraction() == null
                        ? ""
                        : Text.format(", and %.0f%% of the modelled roofline", 100 * first.rooflineFraction()));
        if (first.noisy() > 0) {
            best += " That rests on noisy timings for " + first.noisy() + " of them, so another may be as fast.";
        }
        String limits = byLimit.stream()
                .map(alike -> alike.getFirst().limit() + " on " + alike.size())
                .collect(Collectors.joining(", ", "What limits each matrix's fastest: ", "."));
        return plain(best, width) + "\n" + plain(limits, width)
                + next(byLimit.getFirst().getFirst());
    }

    /** A command stays on one line, so that it can be pasted. */
    private static String next(Diagnosis diagnosis) {
        return diagnosis.command() == null ? "" : "\nTry next:\n  " + diagnosis.command();
    }

    /** The terminal's tables spell the Greek letters out, since a remote locale may lack them. */
    private static String plain(String text, int width) {
        return Text.wrapped(text.replace("β", "beta").replace("α", "alpha").replace('×', 'x'), width);
    }
}
