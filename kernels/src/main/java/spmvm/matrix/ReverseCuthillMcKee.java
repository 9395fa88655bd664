package spmvm.matrix;

import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.support.Heap;

/** The reverse Cuthill-McKee ordering of a square matrix, on the pattern of A + Aᵀ. It moves entries towards the diagonal. */
public final class ReverseCuthillMcKee {
    private static final int MAX_ROOT_SEARCHES = 4;

    private final CrsMatrix matrix;
    private final int[] transposedStart;
    private final int[] transposedRows;
    private final boolean[] reached;
    private final int[] order;
    private long[] byDegree = new long[64];
    private int placed;
    private int lastLevelStart;

    private ReverseCuthillMcKee(CrsMatrix matrix) {
        this.matrix = matrix;
        int n = matrix.rows();
        transposedStart = new int[n + 2];
        transposedRows = new int[matrix.nnz()];
        for (int column : matrix.columns()) {
            transposedStart[column + 2]++;
        }
        Arrays.parallelPrefix(transposedStart, Integer::sum);
        for (int row = 0; row < n; row++) {
            for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                transposedRows[transposedStart[matrix.columns()[entry] + 1]++] = row;
            }
        }
        reached = new boolean[n];
        order = new int[n];
    }

    public static Permutation of(CrsMatrix matrix) {
        if (matrix.rows() != matrix.cols()) {
            throw new IllegalArgumentException("the matrix is not square");
        }
        Heap.require(4L * matrix.nnz() + 17L * matrix.rows(), "RCM");
        ReverseCuthillMcKee search = new ReverseCuthillMcKee(matrix);
        for (int vertex = 0; vertex < matrix.rows(); vertex++) {
            if (!search.reached[vertex]) {
                search.placeComponent(vertex);
            }
        }
        return Permutation.of(IntStream.range(0, matrix.rows())
                .map(i -> search.order[matrix.rows() - 1 - i])
                .toArray());
    }

    /** George and Liu's search for a root at the rim: start again from the far end while that deepens the levels. */
    private void placeComponent(int start) {
        int first = placed;
        int depth = spreadFrom(start);
        for (int attempt = 0; attempt < MAX_ROOT_SEARCHES; attempt++) {
            int root = order[lastLevelStart];
            for (int i = lastLevelStart; i < placed; i++) {
                root = degree(order[i]) < degree(root) ? order[i] : root;
            }
            while (placed > first) {
                reached[order[--placed]] = false;
            }
            int newDepth = spreadFrom(root);
            if (newDepth <= depth) {
                return;
            }
            depth = newDepth;
        }
    }

    /** Places a component breadth first, and returns the number of its levels. */
    private int spreadFrom(int root) {
        int next = placed;
        reached[root] = true;
        order[placed++] = root;
        int levels = 0;
        for (; next < placed; levels++) {
            lastLevelStart = next;
            for (int levelEnd = placed; next < levelEnd; next++) {
                int vertex = order[next];
                int firstChild = placed;
                reach(matrix.columns(), matrix.rowStart()[vertex], matrix.rowStart()[vertex + 1]);
                reach(transposedRows, transposedStart[vertex], transposedStart[vertex + 1]);
                sortByDegree(firstChild, placed - firstChild);
            }
        }
        return levels;
    }

    private void reach(int[] neighbours, int from, int to) {
        for (int i = from; i < to; i++) {
            if (!reached[neighbours[i]]) {
                reached[neighbours[i]] = true;
                order[placed++] = neighbours[i];
            }
        }
    }

    private void sortByDegree(int first, int count) {
        if (byDegree.length < count) {
            byDegree = new long[2 * count];
        }
        for (int i = 0; i < count; i++) {
            byDegree[i] = (degree(order[first + i]) << 32) | order[first + i];
        }
        Arrays.sort(byDegree, 0, count);
        for (int i = 0; i < count; i++) {
            order[first + i] = (int) byDegree[i];
        }
    }

    private long degree(int vertex) {
        return (long) matrix.rowLength(vertex) + transposedStart[vertex + 1] - transposedStart[vertex];
    }
}
