package spmvm.results.records;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The run that measured a record. A file holds records of several runs if they were resumed, or wrote it together.
 *
 * @param inputStamp changes whenever the matrix's file does, so that a resumed run need not load it; null if that
 *     cannot be told
 * @param otherInputs a checksum of x and of the baselines' files; null if there are none
 */
public record Origin(
        String version,
        String startedAt,
        List<String> command,
        List<String> jvmFlags,
        @Nullable String inputStamp,
        @Nullable String otherInputs) {
    public static Origin of(Document run) {
        return new Origin(
                run.tool().version(),
                run.startedAt(),
                run.command(),
                run.machine().jvmFlags(),
                null,
                null);
    }

    public Origin ofInputs(@Nullable String stamp, @Nullable String others) {
        return new Origin(version, startedAt, command, jvmFlags, stamp, others);
    }

    /** What all records of one run have in common. */
    public Origin run() {
        return ofInputs(null, null);
    }
}
