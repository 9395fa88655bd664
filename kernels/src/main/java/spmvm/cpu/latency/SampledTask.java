package spmvm.cpu.latency;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import spmvm.cpu.loop.Job;
import spmvm.cpu.loop.Plan;
import spmvm.kernel.XSampler;
import spmvm.matrix.SparseMatrix;

/**
 * One task of a product, cut into pieces between which loads of x are timed.
 *
 * <p>A line is timed a whole piece before the piece that uses it. Just before its use a prefetcher may have fetched it
 * already, and the shorter the pieces were, the more of the traffic would then go unseen.
 */
final class SampledTask {
    /** A piece that is this many times as long as intended may evict lines, so nothing is timed across it. */
    private static final int OVERLONG = 4;

    /** One in this many of the timed lines is timed again a piece later, when it is surely cached. */
    private static final int LOADS_PER_CONTROL = 8;

    private final List<Visits.Visit> visits;
    private final boolean[] isOverlong;
    private final double bytesPerLoad;
    private final int rounds;
    private final LoadClock clock;
    private final double leadWork;
    private int[] stops = {};
    private long[] lines = {};
    private double[] nanos = {};
    private double[] controlNanos = {};
    private int controls;

    SampledTask(SparseMatrix matrix, Plan.Task task, int pieceWork, int rounds, Visits found, LoadClock clock) {
        this.rounds = rounds;
        this.clock = clock;

        isOverlong = new boolean[task.slices().size()];
        long previousWork = Long.MAX_VALUE;
        double workTimesLead = 0;
        for (int piece = 0; piece < task.slices().size(); piece++) {
            Plan.Slice slice = task.slices().get(piece);
            long work = matrix.workBefore(slice.toUnit()) - matrix.workBefore(slice.fromUnit());
            boolean early = previousWork <= (long) OVERLONG * pieceWork;
            isOverlong[piece] = work > (long) OVERLONG * pieceWork;
            found.begin(piece, early);
            matrix.replay(slice.fromUnit(), slice.toUnit(), found);
            workTimesLead += work * ((early ? previousWork : 0) + work / 2.0);
            previousWork = work;
        }

        visits = found.sample().stream()
                .sorted(Comparator.comparingInt(Visits.Visit::stop).thenComparingLong(Visits.Visit::hash))
                .toList();
        bytesPerLoad = found.weight() * rounds * LoadClock.LINE_BYTES;
        leadWork = workTimesLead / Math.max(1, matrix.workBefore(matrix.units()));
    }

    /** Its part of the mean over the whole product. */
    double leadWork() {
        return leadWork;
    }

    void arm(int round) {
        List<Visits.Visit> own =
                visits.stream().filter(visit -> visit.hash() % rounds == round).toList();
        stops = own.stream().mapToInt(Visits.Visit::stop).toArray();
        lines = own.stream().mapToLong(Visits.Visit::line).toArray();
        nanos = new double[lines.length];
        controlNanos = new double[lines.length];
    }

    void run(Job[] pieces, int[] scratch) {
        controls = 0;
        for (int piece = 0, next = 0; piece < pieces.length; piece++) {
            int first = next;
            for (; next < stops.length && stops[next] == piece; next++) {
                nanos[next] = clock.time(lines[next]);
            }
            pieces[piece].run(scratch);
            for (int load = first; load < next && !isOverlong[piece]; load += LOADS_PER_CONTROL) {
                controlNanos[controls++] = clock.time(lines[load]);
            }
        }
    }

    Stream<XSampler.Load> loads() {
        return Stream.concat(
                Arrays.stream(nanos).mapToObj(time -> new XSampler.Load(time, bytesPerLoad)),
                Arrays.stream(controlNanos, 0, controls).mapToObj(time -> new XSampler.Load(time, 0)));
    }
}
