package spmvm.mpi;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.Heap;
import spmvm.support.Indices;

/**
 * One rank's rows, split by who owns their columns. Ranks own the columns of a square matrix as they own its rows, and
 * those of another in equal shares.
 *
 * @param local the entries in the rank's own columns, which count from {@code firstColumn}
 * @param remote the other entries, without empty rows; its columns are places in {@code haloColumns}
 * @param remoteRows for each row of {@code remote}, the row of {@code local}
 * @param haloColumns the columns that other ranks own, ascending
 * @param columnBoundaries the first column of each rank, and then the column count
 */
public record RankRows(
        CrsMatrix local,
        CrsMatrix remote,
        int[] remoteRows,
        int[] haloColumns,
        int[] columnBoundaries,
        int firstColumn) {
    /** Splits rows that have the whole matrix's columns. {@code rowBoundaries} holds each rank's first row, then the count. */
    public static RankRows split(CrsMatrix rows, int[] rowBoundaries, int rank) {
        Heap.require(rows.storedBytes(Precision.DOUBLE) + 8L * rows.rows(), "splitting this rank's rows");
        int ranks = rowBoundaries.length - 1;
        int[] boundaries = rowBoundaries[ranks] == rows.cols()
                ? rowBoundaries
                : IntStream.rangeClosed(0, ranks)
                        .map(other -> (int) ((long) rows.cols() * other / ranks))
                        .toArray();
        int first = boundaries[rank];
        int end = boundaries[rank + 1];
        BitSet needed = new BitSet();
        Arrays.stream(rows.columns())
                .filter(column -> column < first || column >= end)
                .forEach(needed::set);
        int[] halo = needed.stream().toArray();
        int[] remoteRows = IntStream.range(0, rows.rows())
                .filter(row -> rows.rowLength(row) > 0
                        && (rows.columns()[rows.rowStart()[row]] < first
                                || rows.columns()[rows.rowStart()[row + 1] - 1] >= end))
                .toArray();
        int[] all = IntStream.range(0, rows.rows()).toArray();
        CrsMatrix local = rows.selected(all, end - first, (_, column) -> needed.get(column) ? -1 : column - first);
        CrsMatrix remote = rows.selected(
                remoteRows, halo.length, (_, column) -> needed.get(column) ? Arrays.binarySearch(halo, column) : -1);
        return new RankRows(local, remote, remoteRows, halo, boundaries, first);
    }

    /** The entries of both parts. */
    public int nnz() {
        return local.nnz() + remote.nnz();
    }

    /** Where in the halo the columns of a rank begin. */
    int haloStart(int rank) {
        return Indices.countBelow(haloColumns, columnBoundaries[rank]);
    }
}
