package spmvm.results.report;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;

/** The tables of a summary, for the terminal and for papers. */
public final class SummaryTable {
    private static final int MOST_NAMED = 3;
    private static final int MOST_CHOICES_SHOWN = 8;

    private SummaryTable() {}

    /** Empty if there is nothing to sum up. */
    public static Optional<String> render(Summary summary, int width) {
        List<String> parts = new ArrayList<>();
        summary.tables()
                .forEach(standings ->
                        parts.add(title(standings) + ":\n" + of(standings).withCaption(0, width, List.of())));
        if (!parts.isEmpty() && !summary.unloaded().isEmpty()) {
            parts.add(parts.removeLast() + "\n" + named("Not loaded, and in no figure", summary.unloaded()));
        }
        for (List<CommonChoice> choices : summary.unifiedByWork()) {
            List<CommonChoice> shown =
                    choices.stream().limit(MOST_CHOICES_SHOWN).toList();

            parts.add(Text.wrapped(unifiedTitle(choices) + ":", width) + "\n"
                    + ofChoices(shown).withCaption(0, width, List.of("lowest on")) + "\n"
                    + Text.wrapped(verdict(choices), width));
        }
        for (SideBySide both : summary.machines()) {
            parts.add(Text.wrapped(both.title() + ":", width) + "\n"
                    + both.table().withCaption(0, width, List.of("note")) + "\n"
                    + Text.wrapped(both.machines().describe(), width));
        }
        if (!summary.scaling().isEmpty()) {
            parts.add(Scaling.TITLE + ":\n" + Scaling.table(summary.scaling()).withCaption(2, width, List.of()));
        }
        return parts.stream().reduce((one, next) -> one + "\n\n" + next);
    }

    static String title(List<Standing> standings) {
        return "Over " + standings.getFirst().total() + " matrices, the "
                + standings.getFirst().measure();
    }

    static String unifiedTitle(List<CommonChoice> choices) {
        String work = choices.getFirst().work();
        return "One (C, sigma) for all devices, as a share of each device's own best sell"
                + (work.isEmpty() ? "" : " (" + work + ")");
    }

    static TextTable of(List<Standing> standings) {
        TextTable table =
                new TextTable("configuration", "geometric mean", "lowest", "wins", "matrices", "noisy", "left out");
        for (Standing standing : standings) {
            Stream<String> leftOut = Stream.of(
                    named("failed", standing.failed()),
                    named("skipped", standing.skipped()),
                    named("no figure", standing.missing()));
            table.add(
                    standing.configuration(),
                    Text.figure("%.2f", standing.geometricMean()),
                    Text.figure("%.2f", standing.lowest()),
                    Integer.toString(standing.wins()),
                    standing.matrices() + " of " + standing.total(),
                    standing.noisy() == 0 ? "" : Integer.toString(standing.noisy()),
                    leftOut.filter(part -> !part.isEmpty()).collect(Collectors.joining("; ")));
        }
        return table;
    }

    static String verdict(List<CommonChoice> choices) {
        CommonChoice best = CommonChoice.bestOf(choices);
        return best.verdict() + (best.missing().isEmpty() ? "" : " " + named("Not run", best.missing()) + ".");
    }

    /** The runs that all choices lack are left to the verdict. */
    static TextTable ofChoices(List<CommonChoice> choices) {
        TextTable table = new TextTable("configuration", "geometric mean", "lowest", "lowest on", "left out");
        Set<String> ofAll = new HashSet<>(choices.getFirst().missing());
        choices.forEach(choice -> ofAll.retainAll(new HashSet<>(choice.missing())));
        choices.forEach(choice -> table.add(
                choice.label(),
                Text.format("%.2f", choice.geometricMean()),
                Text.format("%.2f", choice.lowest()),
                choice.lowestOn(),
                named(
                        "not run",
                        choice.missing().stream()
                                .filter(run -> !ofAll.contains(run))
                                .toList())));
        return table;
    }

    private static String named(String what, List<String> matrices) {
        return matrices.isEmpty()
                ? ""
                : what + ": " + matrices.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
                        + (matrices.size() > MOST_NAMED ? " and " + (matrices.size() - MOST_NAMED) + " more" : "");
    }
}
