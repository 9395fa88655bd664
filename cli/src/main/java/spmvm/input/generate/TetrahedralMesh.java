package spmvm.input.generate;

/**
 * The edges of a mesh of tetrahedra. Each cell of a cube gets one diagonal on each face and one through its inside, in
 * random directions, so that a node has 6 to 26 neighbours and 14 on average.
 */
record TetrahedralMesh(int n, int unknowns, Noise noise) {
    /** Nodes are numbered at random within groups of this size, as a mesher's numbering is only roughly local. */
    private static final int GROUP = 256;

    private static final int MULTIPLIER = 77;
    private static final int INVERSE_MULTIPLIER = 133;

    SparsityPattern pattern() {
        return SparsityPattern.square(Math.pow(n, 3) * unknowns, 15.0 * unknowns, this::list);
    }

    private void list(int row, RowColumns columns) {
        int point = pointOf(row / unknowns);
        int x = point % n;
        int y = point / n % n;
        int z = point / n / n;
        for (int k = Math.max(0, z - 1); k <= Math.min(n - 1, z + 1); k++) {
            for (int j = Math.max(0, y - 1); j <= Math.min(n - 1, y + 1); j++) {
                for (int i = Math.max(0, x - 1); i <= Math.min(n - 1, x + 1); i++) {
                    int corner = (Math.min(k, z) * n + Math.min(j, y)) * n + Math.min(i, x);
                    if (isEdge(corner, i - x, j - y, k - z)) {
                        columns.addRun((long) nodeOf((k * n + j) * n + i) * unknowns, unknowns);
                    }
                }
            }
        }
    }

    /** A step and its reverse have the same lowest corner and the same products of signs, so they get the same answer. */
    private boolean isEdge(int corner, int dx, int dy, int dz) {
        int axes = Math.abs(dx) | Math.abs(dy) << 1 | Math.abs(dz) << 2;
        return switch (Integer.bitCount(axes)) {
            case 2 -> noise.below(2, corner, axes) == (dx * dy + dx * dz + dy * dz + 1) / 2;
            case 3 -> noise.below(4, corner, axes) == (dx * dy + 1) + (dx * dz + 1) / 2;
            default -> true;
        };
    }

    private boolean isShuffled(int group) {
        return group < n * n * n / GROUP;
    }

    private int nodeOf(int point) {
        int group = point / GROUP;
        int key = (int) noise.bits(group, -1);
        return isShuffled(group) ? group * GROUP + fold(fold(point + key) * MULTIPLIER + (key >> 8)) : point;
    }

    private int pointOf(int node) {
        int group = node / GROUP;
        int key = (int) noise.bits(group, -1);
        return isShuffled(group)
                ? group * GROUP + ((fold((fold(node) - (key >> 8)) * INVERSE_MULTIPLIER) - key) & (GROUP - 1))
                : node;
    }

    /** Mixes the high half of a byte into the low half. It is its own inverse. */
    private static int fold(int value) {
        int low = value & (GROUP - 1);
        return low ^ (low >> 4);
    }
}
