package spmvm.result;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One configuration on one matrix. In JSON the unwrapped parts make one flat record.
 *
 * @param speedup over the fastest of the baselines
 * @param speedups over each of them
 */
@JsonPropertyOrder({"matrix", "settings", "outcome", "timing", "storage"})
public record Result(
        MatrixInfo matrix,
        @JsonUnwrapped Settings settings,
        @JsonUnwrapped Outcome outcome,
        @JsonUnwrapped Timing timing,
        @JsonUnwrapped Storage storage,
        Alpha alpha,
        Roofline roofline,
        @Nullable Speedup speedup,
        List<Speedup> speedups,
        @Nullable Reordering reordering,
        @JsonUnwrapped Exchange exchange,
        Method method) {
    /** A record that has no figures. */
    public static Result without(MatrixInfo matrix, Settings settings, Outcome outcome, Method method) {
        return new Result(
                matrix,
                settings,
                outcome,
                Timing.NONE,
                Storage.NONE,
                Alpha.NONE,
                Roofline.NONE,
                null,
                List.of(),
                null,
                Exchange.NONE,
                method);
    }

    public String label() {
        return (matrix.name() + " " + settings.label()).strip();
    }

    public boolean isOk() {
        return outcome.status() == Outcome.Status.OK;
    }
}
