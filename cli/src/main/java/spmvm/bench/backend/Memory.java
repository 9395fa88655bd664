package spmvm.bench.backend;

import java.util.HashMap;
import java.util.Map;
import spmvm.cpu.team.Caches;
import spmvm.input.option.Request;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.host.MemoryProfile;
import spmvm.machine.io.Terminal;

/** The memory that a device multiplies from. Its figures are measured when they are first asked for. */
public abstract class Memory implements AutoCloseable {
    private final Request request;
    private final Terminal terminal;
    private final Map<Integer, MemorySystem> systemsByThreads = new HashMap<>();
    private final Map<Integer, Eviction> evictionsByThreads = new HashMap<>();

    Memory(Devices run) {
        request = run.request();
        terminal = run.terminal();
    }

    /** A device that has no threads of the host ignores their number, here and below. */
    abstract MemoryProfile profile(int threads);

    abstract MemoryStreams openStreams(long bytes, int threads);

    Caches reportedCaches(int threads) {
        return Caches.UNKNOWN;
    }

    long largestBuffer() {
        return Long.MAX_VALUE;
    }

    /** Whether a product of this size surely runs in the cache, and a profile would have to be measured just for it. */
    boolean sparesProfile(int threads, long bytes) {
        return false;
    }

    /** Threads beyond the cores add no bandwidth. */
    private static int streamingThreads(int threads) {
        return Math.min(threads, Runtime.getRuntime().availableProcessors());
    }

    public MemorySystem system(int threads) {
        return systemsByThreads.computeIfAbsent(
                streamingThreads(threads),
                team -> MemorySystem.of(request, reportedCaches(team), terminal, () -> profile(team)));
    }

    /** The same for a product of some bytes. One that surely stays in the cache is not worth seconds of measuring. */
    public MemorySystem systemFor(int threads, long bytes) {
        int team = streamingThreads(threads);
        return !systemsByThreads.containsKey(team) && sparesProfile(team, bytes)
                ? MemorySystem.unmeasured(request, reportedCaches(team))
                : system(threads);
    }

    /** Evicts caches of {@code cacheBytes}, or those that the system reports if they are larger. */
    public Eviction eviction(int threads, long cacheBytes) {
        return evictionsByThreads.computeIfAbsent(streamingThreads(threads), team -> {
            long wanted =
                    Eviction.bytesFor(Math.max(cacheBytes, reportedCaches(team).bytes()));
            long bytes = Math.min(wanted, largestBuffer());
            return Eviction.of(openStreams(bytes, team), bytes);
        });
    }

    @Override
    public void close() {
        evictionsByThreads.values().forEach(eviction -> eviction.streams().close());
    }
}
