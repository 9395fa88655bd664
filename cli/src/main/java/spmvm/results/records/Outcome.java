package spmvm.results.records;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Kernel;
import spmvm.kernel.Warning;

/**
 * Whether a record's figures count.
 *
 * @param codePath for a library, the build of its kernel that it chose for this processor
 * @param warningKinds one for each warning
 * @param verified null if nothing ran
 */
public record Outcome(
        @Nullable String kernel,
        @Nullable String codePath,
        Status status,
        @Nullable String reason,
        List<String> warnings,
        List<Warning.Kind> warningKinds,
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

    /** Of a kernel that ran, whose result is wrong if there is a mismatch. */
    public static Outcome of(Kernel kernel, Optional<String> mismatch, List<Warning> all) {
        List<Warning> warnings = all.stream().distinct().toList();
        return new Outcome(
                kernel.name(),
                kernel.codePath().orElse(null),
                mismatch.isEmpty() ? Status.OK : Status.FAILED,
                mismatch.map(text -> "wrong result: " + text).orElse(null),
                warnings.stream().map(Warning::text).toList(),
                warnings.stream().map(Warning::kind).toList(),
                mismatch.isEmpty());
    }

    public static Outcome notRun(Status status, @Nullable String reason) {
        return new Outcome(null, null, status, reason, List.of(), List.of(), null);
    }

    /** Says where a failure happened. */
    public Outcome in(String where) {
        return new Outcome(kernel, codePath, status, reason + " (in " + where + ")", warnings, warningKinds, verified);
    }

    public List<Warning> typedWarnings() {
        return IntStream.range(0, warnings.size())
                .mapToObj(i -> warningKinds.get(i).of(warnings.get(i)))
                .toList();
    }
}
