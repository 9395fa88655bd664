package spmvm.result;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.KernelOptions;

/**
 * The configuration of a record. What does not apply to it is null. Names are text rather than enums, so that a file
 * with a format or back end from a later version still opens.
 *
 * @param autoSchedule whether the ζ rule chose the schedule
 * @param variant what {@code --kernel} asked for
 */
public record Settings(
        @Nullable String backend,
        @Nullable String device,
        @Nullable String format,
        @Nullable String precision,
        @JsonProperty("C") @Nullable Integer chunkHeight,
        @Nullable Integer sigma,
        @Nullable Integer threads,
        @Nullable String schedule,
        @Nullable Boolean autoSchedule,
        @Nullable String variant,
        @Nullable Integer threadsPerRow,
        @Nullable Integer workGroupSize,
        @Nullable String permute,
        @Nullable String reorder,
        @Nullable Integer ranks,
        @Nullable Boolean overlap) {
    public static final Settings NONE = new Settings(
            null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null);

    /** Words that tell this configuration from any other that could be asked for. Defaults and the hardware go unsaid. */
    public String label() {
        return Stream.of(
                        word("", backend, "cpu"),
                        word("", format, ""),
                        word("C=", chunkHeight, ""),
                        word("sigma=", sigma, ""),
                        word("threads=", threads, ""),
                        word("", Boolean.TRUE.equals(autoSchedule) ? null : schedule, ""),
                        word("kernel=", variant, "auto"),
                        word("T=", threadsPerRow, "1"),
                        word("group=", workGroupSize, Integer.toString(KernelOptions.DEFAULT_WORK_GROUP_SIZE)),
                        word("", precision, "double"),
                        word("permute=", permute, "both"),
                        word("", reorder, "none"),
                        word("ranks=", ranks, ""),
                        word("overlap=", overlap, "true"))
                .flatMap(Optional::stream)
                .collect(Collectors.joining(" "));
    }

    private static Optional<String> word(String prefix, @Nullable Object value, String unsaid) {
        return Optional.ofNullable(value)
                .map(String::valueOf)
                .filter(text -> !text.equals(unsaid))
                .map(text -> prefix + text);
    }

    public boolean isBaseline() {
        return backend != null && backend.startsWith("mkl");
    }
}
