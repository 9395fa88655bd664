package spmvm.packed;

import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Permute;
import spmvm.support.Parallel;
import spmvm.support.Sampling;

/**
 * Sorts rows by length within windows of σ, and puts rows with the same columns, such as those of one FEM node, into the
 * same lane of a chunk's vectors. Rows that fill no chunk wait for the next window, which is walked from the other end
 * so that they meet rows of their own length.
 */
final class RowGrouper {
    private static final int MAX_GROUP = 4;
    private static final int LOOK_AHEAD = 8;
    private static final int SAMPLED_ROWS = 2048;
    private static final int SHORTEST_SHARED_ROW = 6;
    /** A group size gets chunks of its own if it covers at least a twentieth of the entries. */
    private static final int RARE = 20;

    private final CrsMatrix source;
    private final Permutation sorted;
    private final int lanes;
    private final int vectors;
    private final int largestGroup;
    /** By sorted position: the size of the group that begins here, or 0 for a later member; and how far on the next is. */
    private final byte[] groupSize;

    private final byte[] gapToNext;
    private final int[][] waiting = new int[MAX_GROUP + 1][ChunkEntries.MAX_HEIGHT];
    private final int[] waitingCount = new int[MAX_GROUP + 1];
    private final int[] originals;
    private final IntStream.Builder firstRows = IntStream.builder();
    private final IntStream.Builder groupSizes = IntStream.builder();
    private int placed;

    private RowGrouper(CrsMatrix source, int sigma, PackTarget target, int vectors) {
        this.source = source;
        lanes = target.lanes();
        largestGroup = target.mostVectors();
        this.vectors = vectors;
        sorted = Permutation.byRowLength(source, sigma);
        groupSize = new byte[source.rows()];
        gapToNext = new byte[source.rows()];
        originals = new int[source.rows()];
        Arrays.fill(groupSize, (byte) 1);
        if (hasTwins()) {
            // A fixed number of pieces, so that the format does not depend on the machine.
            Parallel.forRanges(source.rows(), Math.clamp(source.rows() / 8192, 1, 256), this::findGroups);
            dissolveRareGroups();
        }
    }

    static ChunkOrder order(CrsMatrix source, int sigma, Permute permute, PackTarget target, int vectors) {
        RowGrouper grouper = new RowGrouper(source, sigma, target, vectors);
        for (long first = 0; first < source.rows(); first += sigma) {
            grouper.placeWindow((int) first, (int) Math.min(source.rows(), first + sigma), first / sigma % 2 == 1);
        }
        grouper.placeTheRest();
        Permutation rowOrder = Permutation.of(grouper.originals);
        return new ChunkOrder(
                rowOrder,
                permute.columnOrder(source, rowOrder),
                grouper.firstRows.build().toArray(),
                grouper.groupSizes.build().toArray(),
                target,
                vectors,
                true);
    }

    private int lengthAt(int position) {
        return source.rowLength(sorted.originalAt(position));
    }

    /** Whether a sample leaves a chance that rows with the same columns are not rare. */
    private boolean hasTwins() {
        long entries = 0;
        long inTwins = 0;
        for (int position : Sampling.spreadOver(source.rows(), SAMPLED_ROWS)) {
            boolean hasTwin = IntStream.range(position + 1, Math.min(source.rows(), position + LOOK_AHEAD))
                    .anyMatch(other -> haveSameColumns(sorted.originalAt(position), sorted.originalAt(other)));
            entries += lengthAt(position);
            inTwins += hasTwin && lengthAt(position) >= SHORTEST_SHARED_ROW ? lengthAt(position) : 0;
        }
        return 4 * RARE * inTwins >= entries;
    }

    private void findGroups(int from, int to) {
        int[] twins = new int[LOOK_AHEAD];
        for (int position = from; position < to; position++) {
            if (groupSize[position] == 0 || lengthAt(position) < SHORTEST_SHARED_ROW) {
                continue;
            }
            int found = 0;
            for (int other = position; other < Math.min(to, position + LOOK_AHEAD); other++) {
                if (other == position
                        || (groupSize[other] != 0
                                && haveSameColumns(sorted.originalAt(position), sorted.originalAt(other)))) {
                    twins[found++] = other;
                }
            }
            int size = Math.ceilDiv(found, Math.ceilDiv(found, largestGroup));
            groupSize[position] = (byte) size;
            for (int member = 1; member < size; member++) {
                groupSize[twins[member]] = 0;
                gapToNext[twins[member - 1]] = (byte) (twins[member] - twins[member - 1]);
            }
        }
    }

    private boolean haveSameColumns(int row, int other) {
        int[] start = source.rowStart();
        return source.rowLength(row) == source.rowLength(other)
                && Arrays.equals(
                        source.columns(), start[row], start[row + 1], source.columns(), start[other], start[other + 1]);
    }

    private void dissolveRareGroups() {
        long[] entries = new long[MAX_GROUP + 1];
        for (int position = 0; position < groupSize.length; position++) {
            entries[groupSize[position]] +=
                    groupSize[position] > 1 ? (long) groupSize[position] * lengthAt(position) : 0;
        }
        for (int position = 0; position < groupSize.length; position++) {
            int size = groupSize[position];
            for (int member = 0, at = position;
                    size > 1 && entries[size] * RARE < source.nnz() && member < size;
                    member++, at += gapToNext[at]) {
                groupSize[at] = 1;
            }
        }
    }

    /** Backwards too, rows of equal length keep their order, in which they may still form diagonals. */
    private void placeWindow(int from, int to, boolean backwards) {
        for (int end = to; end > from; ) {
            int first = backwards ? end - 1 : from;
            while (first > from && lengthAt(first - 1) == lengthAt(end - 1)) {
                first--;
            }
            for (int position = first; position < end; position++) {
                if (groupSize[position] > 0) {
                    enqueue(position, groupSize[position]);
                }
            }
            end = first;
        }
    }

    private void enqueue(int position, int size) {
        waiting[size][waitingCount[size]++] = position;
        if (waitingCount[size] == (size == 1 ? lanes * vectors : lanes)) {
            placeChunk(size);
        }
    }

    private void placeChunk(int size) {
        firstRows.add(placed);
        groupSizes.add(size);
        for (int lane = 0; lane < waitingCount[size]; lane++) {
            for (int member = 0, position = waiting[size][lane];
                    member < size;
                    member++, position += gapToNext[position]) {
                originals[placed++] = sorted.originalAt(position);
            }
        }
        waitingCount[size] = 0;
    }

    private void placeTheRest() {
        for (int size = 2; size <= MAX_GROUP; size++) {
            for (int group = 0; group < waitingCount[size]; group++) {
                for (int member = 0, at = waiting[size][group]; member < size; member++, at += gapToNext[at]) {
                    enqueue(at, 1);
                }
            }
        }
        if (waitingCount[1] > 0) {
            placeChunk(1);
        }
    }
}
