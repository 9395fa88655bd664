package spmvm.opencl;

import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Warning;

/** Compares a device's profiling clock with the wall clock, since some drivers count in other units than they say. */
final class DeviceClock {
    /** Long enough that starting and awaiting a batch take only a small part of it. */
    private static final double BATCH_SECONDS = 0.02;

    private static final int READINGS = 3;
    private static final double LOWEST_RATIO = 0.6;
    private static final double HIGHEST_RATIO = 1.1;

    /** One batch by both clocks. */
    record Reading(double deviceSeconds, double wallSeconds) {}

    private @Nullable Double ratio;

    /** Times some batches, unless it has done so before. Delays only lower the ratio, so the highest counts. */
    void check(IntFunction<Reading> batch) {
        if (ratio != null) {
            return;
        }
        double highest = 0;
        for (int repetitions = 1, readings = 0; readings < READINGS && highest < LOWEST_RATIO; ) {
            Reading reading = batch.apply(repetitions);
            if (reading.wallSeconds() < BATCH_SECONDS) {
                repetitions *= 4;
            } else {
                highest = Math.max(highest, reading.deviceSeconds() / reading.wallSeconds());
                readings++;
            }
        }
        ratio = highest;
    }

    private boolean isWrong() {
        return ratio != null && !(ratio >= LOWEST_RATIO && ratio <= HIGHEST_RATIO);
    }

    double seconds(Reading reading) {
        return isWrong() ? reading.wallSeconds() : reading.deviceSeconds();
    }

    Optional<Warning> warning() {
        String text = String.format(
                Locale.ROOT,
                "the device's clock shows %.3g times the time that passes, so the wall clock is used",
                ratio);
        return isWrong() ? Optional.of(Warning.Kind.CLOCK.of(text)) : Optional.empty();
    }
}
