package spmvm.results.records;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Method;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Warning;

/**
 * One configuration on one matrix. In JSON the unwrapped parts make one flat record.
 *
 * @param speedup over the fastest of the baselines
 * @param speedups over each of them
 * @param xShare the share of the time that goes once all columns lie in the nearest cache
 * @param gain for the winner of {@code tune}: over the fastest baseline, or else CRS, on the matrix as the file has it
 *
 * @param forks one for each process that measured it; none if there was only one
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
        @Nullable Double xShare,
        @Nullable Reordering reordering,
        @JsonUnwrapped Exchange exchange,
        Method method,
        List<Fork> forks,
        Origin origin,
        @Nullable Speedup gain) {
    /** A record that has no figures. */
    public static Result without(MatrixInfo matrix, Settings settings, Outcome outcome, Method method, Origin origin) {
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
                null,
                Exchange.NONE,
                method,
                List.of(),
                origin,
                null);
    }

    /** A fork's record, as one of the run that {@code parent} belongs to. */
    public Result withForks(List<Fork> all, Result parent) {
        return with(parent.method, all, parent.origin, gain);
    }

    public Result withGain(@Nullable Speedup newGain) {
        return with(method, forks, origin, newGain);
    }

    private Result with(Method newMethod, List<Fork> newForks, Origin newOrigin, @Nullable Speedup newGain) {
        return new Result(
                matrix,
                settings,
                outcome,
                timing,
                storage,
                alpha,
                roofline,
                speedup,
                speedups,
                xShare,
                reordering,
                exchange,
                newMethod,
                newForks,
                newOrigin,
                newGain);
    }

    public String label() {
        return (matrix.name() + " " + settings.label()).strip();
    }

    public boolean isOk() {
        return outcome.status() == Outcome.Status.OK;
    }

    public boolean isNoisy() {
        return outcome.warningKinds().contains(Warning.Kind.NOISY) || sharedItsCores();
    }

    /** Whether other work slowed it down, so that no verdict may rest on it. */
    public boolean sharedItsCores() {
        return outcome.warningKinds().contains(Warning.Kind.SHARED);
    }

    public boolean isWrong() {
        return Boolean.FALSE.equals(outcome.verified());
    }

    /** Whether this is of the same configuration, device and plug-in's code, on a matrix of the same name and content. */
    public boolean isOf(MatrixInfo otherMatrix, Settings other) {
        return matrix.name().equals(otherMatrix.name())
                && Objects.equals(matrix.fingerprint(), otherMatrix.fingerprint())
                && settings.identity().equals(other.identity())
                && Stream.of(Options.DEVICE, Options.PLUGIN_DIGEST)
                        .allMatch(setting -> Objects.equals(settings.get(setting), other.get(setting)));
    }

    /** Which counts of this and a later record of its configuration: the later, but only a changed plug-in takes the place of a wrong result. */
    public Result orLater(Result later) {
        return isWrong()
                        && Objects.equals(
                                settings.get(Options.PLUGIN_DIGEST), later.settings.get(Options.PLUGIN_DIGEST))
                ? this
                : later;
    }

    /** The speed of a record that is {@link #isOk}. */
    public double measuredGflops() {
        return requireNonNull(timing.gflops());
    }

    /** Null on a device. */
    public @Nullable Integer threads() {
        return settings.get(Options.THREADS);
    }
}
