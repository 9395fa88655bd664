package spmvm.distributed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.kernel.ReferenceProduct;
import spmvm.matrix.CrsMatrix;
import spmvm.mpi.Communicator;
import spmvm.mpi.RankRows;
import spmvm.result.MatrixInfo;
import spmvm.run.Problem;
import spmvm.run.RunOptions;

/** One rank's rows, with its part of x and its part of the right answer, which is computed without any exchange. */
record RankProblem(
        RankRows rows,
        double[] ownX,
        ReferenceProduct reference,
        int firstRow,
        int totalRows,
        int totalCols,
        double squaredLengths,
        long entryHash,
        List<String> warnings) {
    static RankProblem load(MatrixSource source, RunOptions options, int rank, int ranks) {
        LoadedRows loaded = source.load(new RowSelection(rank, ranks));
        CrsMatrix matrix = loaded.matrix();
        List<String> warnings = new ArrayList<>(loaded.warnings());
        double[] x = Problem.x(options, matrix.cols(), warnings::add);
        RankRows rows = RankRows.split(matrix, loaded.boundaries(), rank);
        int firstRow = loaded.boundaries()[rank];
        return new RankProblem(
                rows,
                Arrays.copyOfRange(
                        x, rows.firstColumn(), rows.firstColumn() + rows.local().cols()),
                new ReferenceProduct(matrix, x),
                firstRow,
                loaded.boundaries()[ranks],
                matrix.cols(),
                IntStream.range(0, matrix.rows())
                        .mapToDouble(row -> Math.pow(matrix.rowLength(row), 2))
                        .sum(),
                MatrixInfo.entryHash(matrix, firstRow),
                warnings);
    }

    /** The whole matrix's statistics. All ranks call this together. */
    MatrixInfo describe(MatrixSource source, Communicator world) {
        long nnz = world.gather(rows.nnz()).sum();
        double mean = (double) nnz / totalRows;
        double variance = world.sum(squaredLengths) / totalRows - mean * mean;
        return MatrixInfo.of(
                source,
                totalRows,
                totalCols,
                nnz,
                nnz == 0 ? 0 : Math.sqrt(Math.max(0, variance)) / mean,
                world.gather(entryHash).sum());
    }
}
