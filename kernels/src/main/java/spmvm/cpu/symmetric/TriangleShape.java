package spmvm.cpu.symmetric;

import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;

/**
 * How a lower triangle is cut up: into dense blocks, or else into whole diagonals, slots and single entries.
 *
 * @param distances of the whole diagonals
 * @param cost for each row, in bytes that could be streamed in the same time
 * @param singleEntries for each row, those that are left to scalar code
 */
record TriangleShape(
        int blockSize,
        int[] distances,
        DiagonalSlots.Rule slots,
        StoredValues values,
        double cost,
        double singleEntries) {

    /** A larger block must save this much, since x and y then need gaps. So must slots, which need a loop of their own. */
    private static final double LEAST_GAIN = 0.97;

    /** However few bytes they have, a single entry and a slot keep the core busy for as long as this many take. */
    private static final int LEAST_ENTRY_COST = 14;

    private static final int LEAST_SLOT_COST = 32;

    /** The cheapest shape, by a sample of the rows. */
    static TriangleShape of(CrsMatrix matrix, boolean changingValues) {
        StoredValues values = changingValues ? StoredValues.FULL : StoredValues.narrowestFor(matrix);
        int[] distances = Diagonals.find(matrix);
        boolean hasFullDiagonals = distances.length > 0;
        if (values.isNarrow() && hasMainDiagonal(matrix)) {
            // Among the single entries it would be halved, which a narrow form may not hold.
            distances = IntStream.concat(IntStream.of(0), Arrays.stream(distances))
                    .distinct()
                    .toArray();
        }
        int valueBytes = values.bytes(Precision.DOUBLE);
        BlockRows.Triangle rest = new BlockRows.Triangle(matrix, distances);
        double entries = rest.blocksPerRow(1);
        double ofDiagonals = (double) valueBytes * distances.length;
        TriangleShape best = new TriangleShape(
                1, distances, DiagonalSlots.Rule.NONE, values, ofDiagonals + entries * LEAST_ENTRY_COST, entries);

        for (int height : DiagonalSlots.HEIGHTS) {
            DiagonalSlots.Rule rule = new DiagonalSlots.Rule(
                    height, height / 2 + (values.isNarrow() && height > 4 ? 0 : 1), rest.leftOut());
            DiagonalSlots.Share share = rule.shareOf(matrix);
            double single = Math.max(0, entries - share.entries());
            double cost = ofDiagonals
                    + share.slots() * Math.max(LEAST_SLOT_COST, height * valueBytes + Integer.BYTES)
                    + single * LEAST_ENTRY_COST;
            best = best.orCheaper(new TriangleShape(1, distances, rule, values, cost, single));
        }
        // A sample without entries says nothing for blocks.
        for (int size = 2; (entries > 0 || hasFullDiagonals) && size <= BlockRows.LARGEST_BLOCK; size++) {
            double cost =
                    new BlockRows.Triangle(matrix).blocksPerRow(size) * (Double.BYTES * size * size + Integer.BYTES);
            best = best.orCheaper(
                    new TriangleShape(size, new int[0], DiagonalSlots.Rule.NONE, StoredValues.FULL, cost, 0));
        }
        return best;
    }

    private static boolean hasMainDiagonal(CrsMatrix matrix) {
        return IntStream.range(0, matrix.rows())
                .parallel()
                .anyMatch(row ->
                        Arrays.binarySearch(matrix.columns(), matrix.rowStart()[row], matrix.rowStart()[row + 1], row)
                                >= 0);
    }

    private TriangleShape orCheaper(TriangleShape other) {
        return other.cost < LEAST_GAIN * cost ? other : this;
    }
}
