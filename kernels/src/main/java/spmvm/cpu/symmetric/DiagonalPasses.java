package spmvm.cpu.symmetric;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.product.Site;

/**
 * Runs the {@link Diagonals}, a few neighbours in each pass, since prefetchers lose track of more streams.
 *
 * <p>A value serves two rows that lie its distance apart. So a pass sums the mirrored terms for rows that lag behind by
 * about that distance, and uses each value twice while it is in the nearest cache. At the two ends of a thread's share,
 * one of the two sums is for another thread's rows, and is thrown away.
 */
final class DiagonalPasses {
    private static final int MOST_DIAGONALS = 3;

    /** A value that is used again within so many rows is still in a near cache. */
    private static final int NEAR_ROWS = 1024;

    /** A lag may be at most this part of a share, or too much is thrown away. */
    private static final int LAGS_PER_SHARE = 4;

    private static final int[] NO_SCRATCH = {};

    private final int stripHeight;
    private long wasteBytes;
    private final List<Pass[]> passesOfMember = new ArrayList<>();

    /** One thread's pass over its strips {@code [first, end)}. The lag is in strips too. */
    private record Pass(Loop loop, int first, int end, int lag, Operands head, Operands body, Operands tail) {
        void multiply(int from, int to) {
            int split = Math.clamp(first + lag, from, to);
            loop.multiply(head, from, split, NO_SCRATCH);
            loop.multiply(body, split, to, NO_SCRATCH);
            if (to == end) {
                loop.multiply(tail, end, end + lag, NO_SCRATCH);
            }
        }
    }

    /** In the operands, y begins at its first row, and x so many places before its first column. */
    DiagonalPasses(SymmetricMatrix matrix, Site site, LoopStyle style, Operands vectors, int margin) {
        stripHeight = DiagonalLoop.stripHeight(style);
        Diagonals stored = matrix.diagonals;
        Operands common = vectors.withEntries(0, 0, site.values(stored.values, (from, to, elements) -> {
            for (int first = 0; from < to && first < stored.values.length; first += stored.pitch) {
                elements.run(
                        first + matrix.firstBlockRow(from),
                        first + (to == matrix.units() ? stored.pitch : matrix.firstBlockRow(to)));
            }
        }));
        List<int[]> groups = neighbours(stored.distances);
        long stripBytes = (long) stripHeight * style.valueBytes();
        for (int member = 0; member < site.threads(); member++) {
            int first = matrix.firstBlockRow(site.firstUnit(member)) / stripHeight;
            int end = matrix.firstBlockRow(site.firstUnit(member + 1)) / stripHeight;
            int longestLag = Math.min(stored.reach() / stripHeight, (end - first) / LAGS_PER_SHARE);
            IntUnaryOperator lagFor = distance ->
                    distance < NEAR_ROWS || distance / stripHeight > longestLag ? 0 : distance / stripHeight;
            int wastedStrips = groups.stream()
                    .mapToInt(group -> lagFor.applyAsInt(stored.distances[group[0]]))
                    .max()
                    .orElse(0);
            long waste = site.zeros(wastedStrips * stripHeight, site.ofMember(member))
                    .address();
            wasteBytes += wastedStrips * stripBytes;
            List<Pass> passes = new ArrayList<>();
            for (int[] group : first < end ? groups : List.<int[]>of()) {
                int lag = lagFor.applyAsInt(stored.distances[group[0]]);
                List<Diagonals.Term> own =
                        IntStream.of(group).mapToObj(stored::ownTerm).toList();
                List<Diagonals.Term> mirrored = IntStream.of(group)
                        .filter(diagonal -> stored.distances[diagonal] > 0)
                        .mapToObj(diagonal -> stored.mirroredTerm(diagonal, lag * stripHeight))
                        .toList();
                int[] table = Stream.concat(own.stream(), mirrored.stream())
                        .flatMapToInt(term -> IntStream.of(term.value(), term.column() + margin))
                        .toArray();
                Operands body = common.withChunks(0, site.ints(table, site.ofMember(member)), 0)
                        .withScatter(common.y() - lag * stripBytes);
                passes.add(new Pass(
                        Loops.trained(new DiagonalLoop(style, own.size(), mirrored.size())),
                        first,
                        end,
                        lag,
                        body.withScatter(waste - first * stripBytes),
                        body,
                        body.withVectors(body.x(), body.xArray(), waste - end * stripBytes)));
            }
            passesOfMember.add(passes.toArray(Pass[]::new));
        }
    }

    /** The numbers of the diagonals, in groups whose distances lie close together. */
    private static List<int[]> neighbours(int[] distances) {
        List<int[]> groups = new ArrayList<>();
        for (int first = 0, end = 1; first < distances.length; end++) {
            if (end == distances.length
                    || end - first == MOST_DIAGONALS
                    || distances[end] - distances[first] > NEAR_ROWS) {
                groups.add(IntStream.range(first, end).toArray());
                first = end;
            }
        }
        return groups;
    }

    /** The room for the sums that are thrown away. */
    long wasteBytes() {
        return wasteBytes;
    }

    /** A member must go through its share's rows in order. */
    void multiply(int member, int fromRow, int toRow) {
        for (Pass pass : passesOfMember.get(member)) {
            pass.multiply(fromRow / stripHeight, toRow / stripHeight);
        }
    }
}
