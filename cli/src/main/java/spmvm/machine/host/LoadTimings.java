package spmvm.machine.host;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.latency.Latencies;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.support.Sizes;
import spmvm.support.UnavailableException;

/** The timing of loads on this machine: from the user's cache if it has that, else measured, and at most once in a run. */
public final class LoadTimings {
    private static final int VERSION = 1;

    /** A failure may have come from other work on the machine, so it is believed only this long. */
    private static final Duration FAILURE_LASTS = Duration.ofHours(1);

    /** The timing, or else why there is none, and when that was found. */
    public record Finding(
            @Nullable LoadTiming timing, @Nullable String obstacle, long epochSeconds) {
        boolean holds() {
            return timing != null
                    || Instant.ofEpochSecond(epochSeconds).plus(FAILURE_LASTS).isAfter(Instant.now());
        }
        /** Throws {@link UnavailableException} with the obstacle. */
        public LoadTiming require() {
            if (timing == null) {
                throw new UnavailableException(String.valueOf(obstacle));
            }
            return timing;
        }
    }

    private final FigureCache files;
    private final String key;
    private final boolean refresh;
    private final List<Integer> cpus;
    private final Terminal terminal;
    private @Nullable Finding finding;

    public LoadTimings(MachineInfo machine, List<Integer> cpus, boolean refresh, Terminal terminal) {
        this.cpus = cpus;
        files = new FigureCache("latency", terminal);
        key = machine.cpu() + ", a cache of " + Host.caches(1).bytes() + ", " + machine.os();
        this.refresh = refresh;
        this.terminal = terminal;
    }

    public Finding get() {
        if (finding == null) {
            finding = kept().orElseGet(this::measure);
        }
        return finding;
    }

    /** Whether {@link #get} would measure nothing. */
    public boolean isKept() {
        return finding != null || kept().isPresent();
    }

    private Optional<Finding> kept() {
        return files.load(key, Finding.class)
                .filter(cached -> !refresh && cached.version() == VERSION)
                .map(FigureCache.Cached::figures)
                .filter(Finding::holds);
    }

    /** Says what was found, or throws {@link UnavailableException} with the obstacle. */
    public String describe() {
        LoadTiming timing = get().require();
        Latencies times = timing.latencies();
        return Text.format(
                "the last-level cache takes %.0f ns and holds %s, and memory takes %.0f ns",
                times.cacheNanos(), Sizes.format(timing.cacheBytes()), times.memoryNanos());
    }

    /** Takes what another process on this machine has found. Two that measured at once would share the cache. */
    public void adopt(Finding other) {
        finding = other;
    }

    private Finding measure() {
        terminal.say("timing loads from the cache and from memory; later runs reuse it");
        long now = Instant.now().getEpochSecond();
        Finding found;
        try {
            found = new Finding(LoadTiming.measure(cpus), null, now);
        } catch (UnavailableException impossible) {
            found = new Finding(null, impossible.reason() + "; --refresh tries again", now);
        }
        files.save(key, VERSION, found);
        return found;
    }
}
