package spmvm.run;

import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import spmvm.io.Terminal;
import spmvm.machine.MemoryProfile;
import spmvm.support.UnavailableException;

/** The bandwidth and cache that the model uses: measured or given, and null where neither. */
public record MemorySystem(
        @Nullable Double bandwidthGBs,
        @Nullable Double readGBs,
        @Nullable Double copyGBs,
        @Nullable Long cacheBytes) {
    public static final MemorySystem UNKNOWN = new MemorySystem(null, null, null, null);

    /** What the options give, and for the rest, what is measured. */
    public static MemorySystem of(RunOptions options, Terminal terminal, Supplier<MemoryProfile> measurement) {
        MemorySystem given = new MemorySystem(options.bandwidthGBs(), null, null, options.cacheBytes());
        if (given.bandwidthGBs() != null && given.cacheBytes() != null) {
            return given;
        }
        try {
            MemoryProfile measured = measurement.get();
            return new MemorySystem(
                    Objects.requireNonNullElse(given.bandwidthGBs(), measured.bandwidthGBs()),
                    measured.readGBs(),
                    measured.copyGBs(),
                    Objects.requireNonNullElse(given.cacheBytes(), measured.cacheBytes()));
        } catch (UnavailableException unmeasurable) {
            terminal.warn("no roofline or simulated alpha: " + unmeasurable.getMessage());
            return given;
        }
    }

    public boolean holds(long bytes) {
        return cacheBytes != null && bytes <= cacheBytes;
    }
}
