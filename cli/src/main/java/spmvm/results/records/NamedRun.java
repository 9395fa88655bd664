package spmvm.results.records;

import java.util.List;

/** A result file, and the name that tells it from the others of a report. */
public record NamedRun(String name, Document document) {
    public static List<Result> results(List<NamedRun> runs) {
        return runs.stream().flatMap(run -> run.document.results().stream()).toList();
    }
}
