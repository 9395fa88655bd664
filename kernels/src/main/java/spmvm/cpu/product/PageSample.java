package spmvm.cpu.product;

import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import spmvm.cpu.team.ThreadTeam;

/** Evenly spaced addresses from ranges of memory, each with the thread of a team that uses it. */
final class PageSample {
    private static final int SAMPLED_PAGES = 2048;

    private final long spacing;
    private final LongStream.Builder addresses = LongStream.builder();
    private final IntStream.Builder users = IntStream.builder();
    private long bytesToNext;

    PageSample(long spacing) {
        this.spacing = spacing;
    }

    /** From the arrays that are not shared by all threads. */
    static PageSample of(List<PlacedArray> arrays, List<Placement.Share> users) {
        List<PlacedArray> owned = arrays.stream()
                .filter(placed -> placed.content() != PlacedArray.Content.SHARED_ZEROS)
                .toList();
        long total =
                owned.stream().mapToLong(placed -> placed.array().byteSize()).sum();
        PageSample sample = new PageSample(Math.max(1, total / SAMPLED_PAGES));
        for (Placement.Share user : users) {
            for (PlacedArray placed : owned) {
                long bytes = placed.elementBytes();
                placed.forRanges(
                        user,
                        (from, to) -> sample.add(
                                placed.array().address() + from * bytes, (to - from) * bytes, user.thread()));
            }
        }
        return sample;
    }

    void add(long address, long bytes, int thread) {
        for (; bytesToNext < bytes; bytesToNext += spacing) {
            addresses.add(address + bytesToNext);
            users.add(thread);
        }
        bytesToNext -= bytes;
    }

    /** The share of the addresses that lie on their user's node; empty unless the nodes of most are known. */
    OptionalDouble localShare(ThreadTeam team, IntSupplier ownNode, Function<long[], int[]> nodesOfPages) {
        long[] all = addresses.build().toArray();
        int[] userOf = users.build().toArray();
        LongSummaryStatistics[] local = new LongSummaryStatistics[team.size()];
        team.run(thread -> {
            int node = ownNode.getAsInt();
            long[] own = IntStream.range(0, all.length)
                    .filter(i -> userOf[i] == thread)
                    .mapToLong(i -> all[i])
                    .toArray();
            local[thread] = Arrays.stream(nodesOfPages.apply(own))
                    .filter(found -> found >= 0 && node >= 0)
                    .mapToLong(found -> found == node ? 1 : 0)
                    .summaryStatistics();
        });
        LongSummaryStatistics known = new LongSummaryStatistics();
        Stream.of(local).forEach(known::combine);
        return 2 * known.getCount() <= all.length ? OptionalDouble.empty() : OptionalDouble.of(known.getAverage());
    }
}
