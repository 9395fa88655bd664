package spmvm.result;

import java.util.List;

/** The run that measured a record. A file holds records of several runs if they were resumed, or wrote it together. */
public record Origin(String version, String startedAt, List<String> command, List<String> jvmFlags) {
    public static Origin of(Document run) {
        return new Origin(
                run.tool().version(),
                run.startedAt(),
                run.command(),
                run.machine().jvmFlags());
    }
}
