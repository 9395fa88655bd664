package spmvm.matrix;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import spmvm.support.Heap;
import spmvm.support.Sampling;

/**
 * The reverse Cuthill-McKee ordering of a square matrix, which moves entries towards the diagonal. It orders the nodes of
 * a {@link NodeGraph}, so the unknowns of a node stay together and their dense blocks survive.
 */
public final class ReverseCuthillMcKee {
    private static final int SAMPLED_WINDOWS = 32;
    private static final int WINDOW_ROWS = 1024;
    private static final int VALUES_PER_LINE = 8;

    /** Rows in a good order use a few stretches of x that are about as long as they are many: three, for a grid. */
    private static final double MOST_STRETCHES_IN_ORDER = 6;

    /** A shorter x stays in the nearest caches in any order. */
    private static final int FEWEST_COLUMNS = 16_384;

    /**
     * With this share of its entries on diagonals, a matrix streams x however far apart these lie, and the packed formats
     * store hardly any indices for it. Reordering would break the diagonals up.
     */
    private static final double MOSTLY_DIAGONALS = 0.8;

    /** A diagonal is told from a dense block by an entry this many rows further along it. */
    private static final int DIAGONAL_ROWS = 32;

    private static final int SAMPLED_NEIGHBOURHOODS = 4;
    private static final int NEIGHBOURHOOD_ROWS = 16_384;

    /** In a mesh of three dimensions, the shell around such a neighbourhood is about as large as itself. */
    private static final int MOST_REACHED_BY_NEIGHBOURHOOD = 4 * NEIGHBOURHOOD_ROWS;

    private static final int BATCH_NODES = 64;

    private final NodeGraph graph;
    private final long[] reached;
    private final int[] order;
    private long[] byDegree = new long[64];
    private int placed;
    private int lastLevelStart;
    private final int[] firstChild = new int[BATCH_NODES + 1];

    /** Java cannot prefetch. So what is loaded early is added up here, lest the compiler drop the loads. */
    @SuppressWarnings("UnusedVariable")
    private int fetched;

    private ReverseCuthillMcKee(NodeGraph graph) {
        this.graph = graph;
        reached = new long[Math.ceilDiv(graph.nodes(), Long.SIZE)];
        order = new int[graph.nodes()];
    }

    /** Whether neighbouring rows read x in so scattered a way that reordering may make products faster. It looks at a sample. */
    public static boolean mayPay(CrsMatrix matrix) {
        if (matrix.rows() != matrix.cols() || matrix.cols() < FEWEST_COLUMNS) {
            return false;
        }
        return stretchesOfX(matrix) > MOST_STRETCHES_IN_ORDER
                && shareOnDiagonals(matrix, sampledWindows(matrix)) < MOSTLY_DIAGONALS;
    }

    /**
     * Whether the rows that lie near each other in the graph read mostly each other's elements of x, as in a mesh. In a
     * small world, such as a social network, they do not, and then no order can keep x in the cache. It looks at a sample.
     */
    public static boolean hasLocalNeighbourhoods(CrsMatrix matrix) {
        NodeGraph graph = new NodeGraph(1, matrix.rowStart(), matrix.columns());
        return Arrays.stream(Sampling.spreadOver(matrix.rows(), SAMPLED_NEIGHBOURHOODS))
                .parallel()
                .allMatch(root -> new ReverseCuthillMcKee(graph).reachAround(root) <= MOST_REACHED_BY_NEIGHBOURHOOD);
    }

    /** How many nodes the neighbourhood of a root reaches, with its own. */
    private int reachAround(int root) {
        place(root);
        for (int next = 0, count; next < Math.min(placed, NEIGHBOURHOOD_ROWS); next += count) {
            count = Math.min(BATCH_NODES, placed - next);
            placeChildren(next, count, false);
        }
        return placed;
    }

    private static int[] sampledWindows(CrsMatrix matrix) {
        return Sampling.spreadOver(matrix.rows() / WINDOW_ROWS, SAMPLED_WINDOWS);
    }

    /** How much of x, in whole cache lines, a run of neighbouring rows reads for each row. It looks at a sample. */
    public static double stretchesOfX(CrsMatrix matrix) {
        double meanLines = Arrays.stream(sampledWindows(matrix))
                .parallel()
                .map(window -> {
                    BitSet lines = new BitSet();
                    int first = window * WINDOW_ROWS;
                    Arrays.stream(matrix.columns(), matrix.rowStart()[first], matrix.rowStart()[first + WINDOW_ROWS])
                            .forEach(column -> lines.set(column / VALUES_PER_LINE));
                    return lines.cardinality();
                })
                .average()
                .orElse(0);
        return meanLines * VALUES_PER_LINE / WINDOW_ROWS;
    }

    private static double shareOnDiagonals(CrsMatrix matrix, int[] windows) {
        int[] start = matrix.rowStart();
        int[] columns = matrix.columns();
        return Arrays.stream(windows)
                .flatMap(window -> IntStream.range(window * WINDOW_ROWS + DIAGONAL_ROWS, (window + 1) * WINDOW_ROWS))
                .flatMap(row -> {
                    int above = row - DIAGONAL_ROWS;
                    return Arrays.stream(columns, start[row], start[row + 1])
                            .map(column -> Arrays.binarySearch(
                                    columns, start[above], start[above + 1], column - DIAGONAL_ROWS));
                })
                .map(place -> place >= 0 ? 1 : 0)
                .average()
                .orElse(0);
    }

    /** The order for both rows and columns. Throws {@link IllegalArgumentException} unless the matrix is square. */
    public static Permutation of(CrsMatrix matrix) {
        if (matrix.rows() != matrix.cols()) {
            throw new IllegalArgumentException("the matrix is not square");
        }
        Heap.require(13L * matrix.rows(), "RCM");
        NodeGraph graph = NodeGraph.of(matrix);
        ReverseCuthillMcKee search = new ReverseCuthillMcKee(graph);
        for (int node = 0; node < graph.nodes(); node++) {
            if (!search.isReached(node)) {
                search.placeComponent(node);
            }
        }
        int size = graph.unknowns();
        int[] rows = new int[matrix.rows()];
        Arrays.parallelSetAll(rows, row -> search.order[graph.nodes() - 1 - row / size] * size + row % size);
        return Permutation.of(rows);
    }

    private boolean isReached(int node) {
        return (reached[node / Long.SIZE] & 1L << node) != 0;
    }

    private void place(int node) {
        reached[node / Long.SIZE] |= 1L << node;
        order[placed++] = node;
    }

    /** A first search finds the far end of the component, from which the levels are narrow. More searches gain little. */
    private void placeComponent(int start) {
        int first = placed;
        spreadFrom(start, false);
        int root = order[lastLevelStart];
        for (int i = lastLevelStart; i < placed; i++) {
            root = graph.degree(order[i]) < graph.degree(root) ? order[i] : root;
        }
        for (; placed > first; placed--) {
            reached[order[placed - 1] / Long.SIZE] &= ~(1L << order[placed - 1]);
        }
        spreadFrom(root, true);
        // An edge that the pattern has in one direction only may not lead back.
        if (!isReached(start)) {
            spreadFrom(start, true);
        }
    }

    /** Places all that can be reached from the root, breadth first. */
    private void spreadFrom(int root, boolean lowDegreesFirst) {
        int next = placed;
        place(root);
        while (next < placed) {
            lastLevelStart = next;
            for (int levelEnd = placed, count; next < levelEnd; next += count) {
                count = Math.min(BATCH_NODES, levelEnd - next);
                placeChildren(next, count, lowDegreesFirst);
            }
        }
    }

    /** Each step goes over all parents of a batch, so that their cache misses overlap. */
    private void placeChildren(int firstParent, int count, boolean lowDegreesFirst) {
        int[] starts = graph.starts();
        int[] neighbours = graph.neighbours();
        int last = neighbours.length - 1;
        for (int i = 0; i < count && last >= 0; i++) {
            int parent = order[firstParent + i];
            fetched += neighbours[Math.min(last, starts[parent])] + neighbours[Math.max(0, starts[parent + 1] - 1)];
        }
        firstChild[0] = placed;
        for (int i = 0; i < count; i++) {
            int parent = order[firstParent + i];
            for (int edge = starts[parent], end = starts[parent + 1]; edge < end; edge++) {
                if (!isReached(neighbours[edge])) {
                    place(neighbours[edge]);
                }
            }
            firstChild[i + 1] = placed;
        }
        if (lowDegreesFirst) {
            for (int child = firstChild[0]; child < placed; child++) {
                fetched += starts[order[child]];
            }
            for (int i = 0; i < count; i++) {
                if (firstChild[i + 1] - firstChild[i] > 1) {
                    sortByDegree(firstChild[i], firstChild[i + 1] - firstChild[i]);
                }
            }
        }
    }

    private void sortByDegree(int first, int count) {
        if (byDegree.length < count) {
            byDegree = new long[2 * count];
        }
        for (int i = 0; i < count; i++) {
            byDegree[i] = ((long) graph.degree(order[first + i]) << Integer.SIZE) | order[first + i];
        }
        Arrays.sort(byDegree, 0, count);
        for (int i = 0; i < count; i++) {
            order[first + i] = (int) byDegree[i];
        }
    }
}
