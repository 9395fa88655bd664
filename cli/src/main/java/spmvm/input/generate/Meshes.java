package spmvm.input.generate;

/** Patterns from grids and meshes. */
final class Meshes {
    /** Nodes are renumbered within groups of this size, as a mesher's numbering is only roughly local. */
    private static final int SHUFFLED_NODES = 64;
    /** In cell widths; a node then has about 20 neighbours, itself included. */
    private static final double NEIGHBOUR_RADIUS = 1.7;

    private Meshes() {}

    /** A grid of n points a side. Points are coupled if they differ by one step in at most {@code axes} directions. */
    static SparsityPattern stencil(int n, int dimensions, int axes) {
        int depth = dimensions == 3 ? n : 1;
        return SparsityPattern.square(Math.pow(n, dimensions), axes == 1 ? 2 * dimensions + 1 : 27, (row, columns) -> {
            int x = row % n;
            int y = row / n % n;
            int z = row / n / n;
            for (int k = Math.max(0, z - 1); k <= Math.min(depth - 1, z + 1); k++) {
                for (int j = Math.max(0, y - 1); j <= Math.min(n - 1, y + 1); j++) {
                    for (int i = Math.max(0, x - 1); i <= Math.min(n - 1, x + 1); i++) {
                        if (Math.abs(i - x) + Math.abs(j - y) + Math.abs(k - z) <= axes) {
                            columns.add(((long) k * n + j) * n + i);
                        }
                    }
                }
            }
        });
    }

    /** One node at a random place in each cell of a cube; near nodes are coupled by a dense block. */
    static SparsityPattern finiteElements(int n, int unknowns, Noise noise) {
        double nodes = Math.pow(n, 3);
        return SparsityPattern.square(nodes * unknowns, 18.0 * unknowns, (row, columns) -> {
            int cell = renumber(row / unknowns, (int) nodes, noise);
            int x = cell % n;
            int y = cell / n % n;
            int z = cell / n / n;
            long here = noise.bits(cell, 0);
            for (int k = Math.max(0, z - 2); k <= Math.min(n - 1, z + 2); k++) {
                for (int j = Math.max(0, y - 2); j <= Math.min(n - 1, y + 2); j++) {
                    for (int i = Math.max(0, x - 2); i <= Math.min(n - 1, x + 2); i++) {
                        int other = (k * n + j) * n + i;
                        long there = noise.bits(other, 0);
                        double squared =
                                gap(i - x, here, there, 0) + gap(j - y, here, there, 1) + gap(k - z, here, there, 2);
                        if (squared < NEIGHBOUR_RADIUS * NEIGHBOUR_RADIUS) {
                            columns.addRun((long) renumber(other, (int) nodes, noise) * unknowns, unknowns);
                        }
                    }
                }
            }
        });
    }

    /** The squared distance along one axis. A node's place in its cell is 16 of its random bits for each axis. */
    private static double gap(int cells, long here, long there, int axis) {
        double gap = cells + (((there >>> (16 * axis)) & 0xFFFF) - ((here >>> (16 * axis)) & 0xFFFF)) / 65536.0;
        return gap * gap;
    }

    /** Its own inverse, so it maps cells to nodes and nodes to cells. */
    private static int renumber(int index, int count, Noise noise) {
        int group = index / SHUFFLED_NODES;
        return group == count / SHUFFLED_NODES ? index : index ^ noise.below(SHUFFLED_NODES, group, 1);
    }
}
