package spmvm.input.generate;

/**
 * Synthetic stand-ins for the paper's four corner cases. They match its table in size and in both β. Where their
 * entries lie is only a guess from each matrix's field, so their speed is not that of the originals.
 */
final class StandIns {
    private static final int[] FLOW_COUPLINGS = {7, 6, 6, 6, 7, 2, 2};
    private static final int[] CIRCUIT_ROW_LENGTHS = {2, 4, 6, 3, 4, 2, 5, 4, 6, 3, 2, 4, 5, 3, 4, 4};

    private StandIns() {}

    /** Finite volumes with seven unknowns to a cell, of which the two for turbulence couple only with each other. */
    static SparsityPattern rm07r(Noise noise) {
        int unknowns = FLOW_COUPLINGS.length;
        int cells = 54_527;
        return SparsityPattern.square(cells * unknowns, 98, (row, columns) -> {
            int cell = row / unknowns;
            int coupled = FLOW_COUPLINGS[row % unknowns];
            int neighbours = (int) (14.1 + 11 * noise.uniform(cell, -1)) + (cell % 64 == 0 ? 16 : 0);
            int part = 3000 / neighbours;
            int first = Math.clamp(cell - 1500L, 0, cells - 3000);
            for (int i = 0; i < neighbours; i++) {
                long neighbour = first + (long) i * part + noise.below(part, cell, i);
                columns.addRun(neighbour * unknowns + (coupled == 2 ? 5 : 0), coupled);
            }
        });
    }

    /** Short, uneven rows, half of whose entries lie in a distant block, as constraints do in a KKT system. */
    static SparsityPattern kktPower(Noise noise) {
        int n = 2_063_494;
        Noise distant = noise.fork(1);
        return SparsityPattern.square(n, 7, (row, columns) -> {
            double scale = (row / 8192 % 16 == 0 ? 4.3 : 0.76) * (noise.below(500, row, -2) == 0 ? 4 : 1);
            int length = 1 + (int) (scale * (0.4 + 12.4 * noise.uniform(row, -1)));
            long mirror = ((long) row + n / 2) % n;
            columns.addScattered(row - 2000L, row + 2000L, length - length / 2, noise, row);
            columns.addScattered(mirror - 20_000, mirror + 20_000, length / 2, distant, row);
        });
    }

    /** Long runs of equally short rows, with entries near a few distant diagonals. */
    static SparsityPattern hamrle3(Noise noise) {
        int n = 1_447_360;
        return SparsityPattern.square(n, 4, (row, columns) -> {
            int length = CIRCUIT_ROW_LENGTHS[row / 4096 % CIRCUIT_ROW_LENGTHS.length];
            for (int i = 0; i < length; i++) {
                columns.add((row + (long) i * (n / 6) + noise.below(64, row, i)) % n);
            }
        });
    }

    /** A plane grid with two unknowns to a point, each coupled to the 37 points of a disc, as in a meshless method. */
    static SparsityPattern mlGeer() {
        int width = 501;
        return SparsityPattern.square(2 * width * 1501, 74, (row, columns) -> {
            int x = row / 2 % width;
            for (int dy = -3; dy <= 3; dy++) {
                int reach = Math.min(3, 4 - Math.abs(dy));
                int first = Math.max(0, x - reach);
                columns.addRun(
                        2L * (row / 2 - x + (long) dy * width + first),
                        2 * (Math.min(width - 1, x + reach) - first + 1));
            }
        });
    }
}
