package spmvm.result;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Whether a record's figures count.
 *
 * @param verified null if nothing ran
 */
public record Outcome(
        @Nullable String kernel,
        Status status,
        @Nullable String reason,
        List<String> warnings,
        @Nullable Boolean verified) {
    public enum Status {
        OK,
        SKIPPED,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static Outcome ok(String kernel, List<String> warnings) {
        return new Outcome(kernel, Status.OK, null, List.copyOf(warnings), true);
    }

    public static Outcome wrong(String kernel, String mismatch, List<String> warnings) {
        return new Outcome(kernel, Status.FAILED, "wrong result: " + mismatch, List.copyOf(warnings), false);
    }

    public static Outcome notRun(Status status, @Nullable String reason) {
        return new Outcome(null, status, reason, List.of(), null);
    }
}
