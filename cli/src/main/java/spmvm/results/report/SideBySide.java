package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Objects;
import spmvm.machine.io.Text;
import spmvm.machine.io.TextTable;
import spmvm.results.compare.Comparison;
import spmvm.results.compare.Machines;
import spmvm.results.records.Document;
import spmvm.results.records.NamedRun;
import spmvm.support.Lists;

/** One machine of a report beside its first, with a row for each configuration that ran on both. */
public record SideBySide(@JsonUnwrapped Machines machines, List<Comparison.Row> comparisons) {
    /** None unless the files are from several kinds of hardware. */
    static List<SideBySide> of(List<NamedRun> runs) {
        List<Document> byMachine = Lists.groupedBy(
                        runs, run -> run.document().machine().hardware())
                .values()
                .stream()
                .map(SideBySide::joined)
                .toList();
        return byMachine.stream()
                .skip(1)
                .map(other -> Comparison.of(byMachine.getFirst(), other, 0, false))
                .map(comparison -> new SideBySide(
                        requireNonNull(comparison.machines()),
                        comparison.comparisons().stream()
                                .filter(row -> row.ratio() != null)
                                .toList()))
                .filter(both -> !both.comparisons.isEmpty())
                .toList();
    }

    private static Document joined(List<NamedRun> ofOneMachine) {
        Document first = ofOneMachine.getFirst().document();
        return first.with(NamedRun.results(ofOneMachine), List.of(), ofOneMachine.size() == 1 ? first.tuning() : null);
    }

    String title() {
        return "Speeds as they are: A is " + machines.before() + ", and B is " + machines.after();
    }

    TextTable table() {
        TextTable table = new TextTable("configuration", "A GF/s", "B GF/s", "B/A", "note");
        comparisons.forEach(row -> table.add(
                row.configuration(),
                Text.figure("%.2f", row.oldGflops()),
                Text.figure("%.2f", row.newGflops()),
                Text.figure("%.2f", row.ratio()),
                Objects.requireNonNullElse(row.reason(), "")));
        return table;
    }
}
