package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The run that measured a record. A file holds records of several runs if they were resumed, or wrote it together.
 *
 * @param inputStamp changes whenever the matrix's file does, so that a resumed run need not load it; null if that
 *     cannot be told
 */
public record Origin(
        String version,
        String startedAt,
        List<String> command,
        List<String> jvmFlags,
        @Nullable String inputStamp) {
    public static Origin of(Document run) {
        return new Origin(
                run.tool().version(),
                run.startedAt(),
                run.command(),
                run.machine().jvmFlags(),
                null);
    }

    public Origin ofInput(@Nullable String stamp) {
        return new Origin(version, startedAt, command, jvmFlags, stamp);
    }
}
