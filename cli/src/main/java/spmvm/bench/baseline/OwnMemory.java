package spmvm.bench.baseline;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.regex.Pattern;
import java.util.stream.Gatherers;
import java.util.stream.LongStream;
import spmvm.cpu.team.Pages;
import spmvm.support.SystemFiles;

/** The memory that a library maps for itself. One thread may write all of it first, and so put it on one NUMA node. */
final class OwnMemory {

    private static final long PAGE_BYTES = 4096;
    private static final long LONGEST_STEP_BYTES = 2L << 20;
    private static final int PAGES_PER_CALL = 1 << 16;

    /** A node's share of the pages may exceed its share of the threads by this much. */
    private static final double TOLERANCE = 0.15;

    /** Addresses {@code [start, end)}. */
    record Range(long start, long end) {}

    private OwnMemory() {}

    /** The process's writable memory that no file backs, ascending. */
    static List<Range> mapped() {
        return Pattern.compile("(?m)^(\\p{XDigit}+)-(\\p{XDigit}+) rw-p \\S+ \\S+ 0 *(\\[heap])?$")
                .matcher(SystemFiles.read(Path.of("/proc/self/maps")).orElse(""))
                .results()
                .map(line -> new Range(Long.parseLong(line.group(1), 16), Long.parseLong(line.group(2), 16)))
                .toList();
    }

    /** What has been added. Linux joins neighbouring mappings, so this goes by addresses. */
    static List<Range> added(List<Range> before, List<Range> after) {
        List<Range> added = new ArrayList<>();
        for (Range range : after) {
            long start = range.start();
            for (Range old : before) {
                if (old.end() > start && old.start() < range.end()) {
                    added.add(new Range(start, old.start()));
                    start = old.end();
                }
            }
            added.add(new Range(start, range.end()));
        }
        return added.stream().filter(range -> range.start() < range.end()).toList();
    }

    private static LongStream pages(List<Range> ranges, long step) {
        return ranges.stream()
                .flatMapToLong(
                        range -> LongStream.iterate(range.start(), page -> page < range.end(), page -> page + step));
    }

    /** The node of one page in every {@code step} bytes, for those pages that are in memory. */
    private static int[] sample(List<Range> ranges, long step) {
        return Arrays.stream(Pages.nodesOf(pages(ranges, step).toArray()))
                .filter(node -> node >= 0)
                .toArray();
    }

    /** Whether a node has far more of the pages than of the threads. */
    static boolean isLopsided(int[] nodesOfPages, int[] nodesOfThreads) {
        ToDoubleBiFunction<int[], Integer> share = (nodes, node) ->
                Arrays.stream(nodes).map(each -> each == node ? 1 : 0).average().orElse(0);
        return Arrays.stream(nodesOfPages)
                .distinct()
                .anyMatch(node -> share.applyAsDouble(nodesOfPages, node)
                        > share.applyAsDouble(nodesOfThreads, node) + TOLERANCE);
    }

    /**
     * If the ranges hold a library's own copy of a matrix, and the threads span nodes: interleaves it if it is lopsided, and says where it lies.
     *
     * @param leastBytes what is smaller is no copy
     */
    static Optional<String> spread(List<Range> ranges, long leastBytes, int[] nodesOfThreads) {
        int[] nodes = Arrays.stream(nodesOfThreads).distinct().toArray();
        long step = Math.clamp(Long.highestOneBit(leastBytes / 256), PAGE_BYTES, LONGEST_STEP_BYTES);
        int[] found = nodes.length == 1 ? new int[0] : sample(ranges, step);
        if (found.length * step < Math.max(leastBytes, 2 * LONGEST_STEP_BYTES)) {
            return Optional.empty();
        }
        if (!isLopsided(found, nodesOfThreads)) {
            return Optional.of("which it has spread over the NUMA nodes itself");
        }
        // mbind would leave each page that is on any of the nodes already.
        pages(ranges, PAGE_BYTES)
                .boxed()
                .gather(Gatherers.windowFixed(PAGES_PER_CALL))
                .forEach(some -> Pages.movePages(
                        some.stream().mapToLong(Long::longValue).toArray(),
                        some.stream()
                                .mapToInt(page -> nodes[(int) (page / Pages.HUGE_PAGE_BYTES % nodes.length)])
                                .toArray()));
        return Optional.of(
                isLopsided(sample(ranges, step), nodesOfThreads)
                        ? "which lies mostly on one NUMA node, and could not be moved"
                        : "whose pages were interleaved over the NUMA nodes");
    }
}
