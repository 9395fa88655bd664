package spmvm.results.report;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import spmvm.kernel.Warning;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** One line for each kind of warning or skip, however many records have it. */
public final class WarningSummary {
    private record Note(Result result, Optional<Warning.Kind> kind, String text) {
        /** Notes that differ only in their numbers are of one kind. */
        List<Object> group() {
            return List.of(kind, text.replaceAll("\\d[\\d.,E-]*", "#"));
        }
    }

    private WarningSummary() {}

    public static List<String> of(List<Result> results) {
        Function<Result, String> labels = MatrixInfo.labels(results);
        List<Note> all = results.stream().flatMap(WarningSummary::notes).toList();
        return Lists.groupedBy(all, Note::group).values().stream()
                .map(notes -> line(notes, labels))
                .toList();
    }

    private static Stream<Note> notes(Result result) {
        boolean skipped = result.outcome().status() == Outcome.Status.SKIPPED
                && result.matrix().rows() != null;
        return skipped
                ? Stream.of(new Note(
                        result,
                        Optional.empty(),
                        String.valueOf(result.outcome().reason())))
                : result.outcome().typedWarnings().stream()
                        .map(warning -> new Note(result, Optional.of(warning.kind()), warning.text()));
    }

    private static String line(List<Note> notes, Function<Result, String> labels) {
        Note first = notes.getFirst();
        boolean ofMatrix = first.kind()
                .filter(EnumSet.of(Warning.Kind.INPUT, Warning.Kind.VALUES)::contains)
                .isPresent();
        int others = (ofMatrix
                        ? Lists.groupedBy(notes, note -> note.result().matrix()).size()
                        : notes.size())
                - 1;
        String subject = labels.apply(first.result())
                + (ofMatrix ? "" : " " + first.result().settings().label())
                + (others == 0 ? "" : " and " + others + " more");
        return subject + (first.kind().isPresent() ? "" : others == 0 ? " is skipped" : " are skipped") + ": "
                + first.text();
    }
}
