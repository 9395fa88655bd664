package spmvm.cpu.product;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Evenly spaced addresses from ranges of memory, each with the node of the thread that uses it. */
final class PageSample {
    private final long spacing;
    private final LongStream.Builder addresses = LongStream.builder();
    private final IntStream.Builder users = IntStream.builder();
    private long bytesToNext;

    PageSample(long spacing) {
        this.spacing = spacing;
    }

    void add(long address, long bytes, int nodeOfUser) {
        for (; bytesToNext < bytes; bytesToNext += spacing) {
            addresses.add(address + bytesToNext);
            users.add(nodeOfUser);
        }
        bytesToNext -= bytes;
    }

    /** The share of the addresses that lie on their user's node; empty unless the nodes of most are known. */
    OptionalDouble localShare(Function<long[], int[]> nodesOfPages) {
        int[] nodes = nodesOfPages.apply(addresses.build().toArray());
        int[] wanted = users.build().toArray();
        int[] known = IntStream.range(0, nodes.length)
                .filter(i -> nodes[i] >= 0 && wanted[i] >= 0)
                .toArray();
        return 2 * known.length <= nodes.length
                ? OptionalDouble.empty()
                : Arrays.stream(known).map(i -> nodes[i] == wanted[i] ? 1 : 0).average();
    }
}
