package spmvm.input.generate;

/**
 * The Hamiltonian of an open Heisenberg chain in which half of the spins point up. A row is a state, in the order of
 * the states' bit patterns, and is coupled to those in which two opposite neighbours have changed places.
 */
final class SpinChain {
    /** A longer chain has more states than a matrix may have rows, and is refused for that. */
    private static final int LONGEST = 40;

    private final int sites;
    private final long[][] choose = new long[LONGEST + 1][LONGEST + 1];

    SpinChain(int sites) {
        this.sites = Math.min(sites, LONGEST);
        for (int n = 0; n <= LONGEST; n++) {
            choose[n][0] = 1;
            for (int k = 1; k <= n; k++) {
                choose[n][k] = choose[n - 1][k - 1] + choose[n - 1][k];
            }
        }
    }

    SparsityPattern pattern() {
        return SparsityPattern.square((double) choose[sites][sites / 2], sites / 2.0 + 1, this::list);
    }

    /** A state's number is the sum of choose(site, k) over its k-th lowest spins that point up. */
    private void list(int row, RowColumns columns) {
        columns.add(row);
        long rest = row;
        int upsLeft = sites / 2;
        boolean aboveIsUp = false;
        for (int site = sites - 1; site >= 0; site--) {
            boolean up = upsLeft > 0 && rest >= choose[site][upsLeft];
            if (site < sites - 1 && up != aboveIsUp) {
                columns.add(up ? row + choose[site][upsLeft - 1] : row - choose[site][upsLeft]);
            }
            if (up) {
                rest -= choose[site][upsLeft--];
            }
            aboveIsUp = up;
        }
    }
}
