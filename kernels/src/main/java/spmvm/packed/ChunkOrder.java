package spmvm.packed;

import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;

/**
 * Which rows make each chunk of a packed matrix.
 *
 * @param firstRows for each chunk, its first stored row
 * @param groupSizes for each chunk, how many of its vectors share their columns; 1 if they do not
 * @param sortsColumns whether the entries of each row are put into the order of their stored columns
 */
record ChunkOrder(
        Permutation rowOrder,
        Permutation columnOrder,
        int[] firstRows,
        int[] groupSizes,
        PackTarget target,
        int vectors,
        boolean sortsColumns) {
    /** The rows as they come. */
    static ChunkOrder natural(CrsMatrix source, PackTarget target, int vectors) {
        int lanes = target.lanes();
        int chunks = Math.ceilDiv(source.rows(), lanes * vectors);
        int[] firstRows =
                IntStream.range(0, chunks).map(chunk -> chunk * lanes * vectors).toArray();
        int[] single = IntStream.range(0, chunks).map(_ -> 1).toArray();

        return new ChunkOrder(source.rowOrder(), source.columnOrder(), firstRows, single, target, vectors, true);
    }

    ChunkOrder leavingColumnsUnsorted() {
        return new ChunkOrder(rowOrder, columnOrder, firstRows, groupSizes, target, vectors, false);
    }

    int chunks() {
        return firstRows.length;
    }

    /** The chunk's shape, with the columns that most chunks end up with. */
    Encoding encoding(int chunk, ValueForm values) {
        boolean shared = groupSizes[chunk] > 1;
        return new Encoding(
                Encoding.Columns.SHORT_OFFSETS, target, shared ? groupSizes[chunk] : vectors, shared, values, false);
    }
}
