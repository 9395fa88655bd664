package spmvm.bench.tune;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Providers;
import spmvm.format.Formats;
import spmvm.machine.io.Text;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;
import spmvm.results.records.Storage;
import spmvm.timing.PairedComparison;

/**
 * The tuner's winner or a plug-in, with the record of its own measurement.
 *
 * @param leadOverCrs its speed over that of CRS on the matrix as the file has it
 */
record Finalist(Configuration configuration, Result result, double leadOverCrs) {
    /** After how many products a solver that has the matrix as CRS has earned back all set-up; null if never. */
    @Nullable
    Long payOff() {
        Double seconds = result.timing().medianSeconds();
        if (seconds == null) {
            return null;
        }
        Storage storage = result.storage();
        Double reordering =
                result.reordering() == null ? null : result.reordering().seconds();
        boolean isCrsItself =
                leadOverCrs == 1 && reordering == null && Objects.equals(storage.conversionSeconds(), 0.0);
        // The command that repeats the winner fixes its choices, so no trial is paid for.
        double setUp = Stream.of(
                        reordering,
                        storage.conversionSeconds(),
                        storage.uploadSeconds(),
                        storage.compileSeconds(),
                        storage.analysisSeconds())
                .filter(Objects::nonNull)
                .mapToDouble(Double::doubleValue)
                .sum();
        if (isCrsItself) {
            return 0L;
        }
        return leadOverCrs > 1 ? Long.valueOf((long) Math.ceil(setUp / (seconds * (leadOverCrs - 1)))) : null;
    }

    /**
     * Why it may not be the fastest after all; empty if nothing suggests that.
     *
     * @param lastRace the leader's last comparison with CRS, if that was not the leader itself
     */
    Optional<String> doubt(Optional<PairedComparison.Outcome> lastRace) {

        boolean isCrs = configuration.format().equals(Formats.CRS);
        Optional<Speedup> contradiction = Stream.concat(result.speedups().stream(), Stream.ofNullable(result.gain()))
                .filter(speedup -> speedup.over().equals(Providers.CRS.name())
                        && speedup.ci95().getLast() < 1
                        && !isCrs)
                .findFirst();
        if (contradiction.isPresent()) {
            return Optional.of(Text.format(
                    "measured afresh, the winner ran at only %.2fx the speed of crs",
                    contradiction.get().value()));
        }
        if (result.sharedItsCores()) {
            return Optional.of("other work took the cores meanwhile");
        }
        if (lastRace.filter(race -> race.verdict() == PairedComparison.Verdict.UNDECIDED)
                .isPresent()) {
            return Optional.of("the leader was not clearly faster than crs when they were compared again");
        }
        return Optional.empty();
    }
}
