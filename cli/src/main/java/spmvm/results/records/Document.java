package spmvm.results.records;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.host.ToolInfo;

/** A result file. */
public record Document(
        int schemaVersion,
        ToolInfo tool,
        List<String> command,
        String startedAt,
        MachineInfo machine,
        List<Result> results,
        List<MatrixProfile> matrices,
        @Nullable Tuning tuning) {
    public static final int SCHEMA_VERSION = 1;

    public static Document begin(List<String> command, MachineInfo machine) {
        String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        return new Document(SCHEMA_VERSION, ToolInfo.CURRENT, command, now, machine, List.of(), List.of(), null);
    }

    public Document with(List<Result> newResults, List<MatrixProfile> newMatrices, @Nullable Tuning newTuning) {
        return new Document(
                schemaVersion, tool, command, startedAt, machine, List.copyOf(newResults), newMatrices, newTuning);
    }

    public boolean isOnHardwareOf(Document other) {
        return machine.hardware().equals(other.machine.hardware());
    }

    /** With the records and matrices of those other documents that are from the same kind of machine, each once. */
    public Document joinedWith(List<Document> others) {
        List<Document> all = Stream.concat(
                        Stream.of(this),
                        others.stream()
                                .filter(other ->
                                        other.machine.differencesFrom(machine).isEmpty()))
                .toList();
        return with(
                all.stream().flatMap(each -> each.results.stream()).distinct().toList(),
                all.stream().flatMap(each -> each.matrices.stream()).distinct().toList(),
                tuning);
    }
}
