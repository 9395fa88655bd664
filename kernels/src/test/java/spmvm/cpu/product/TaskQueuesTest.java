package spmvm.cpu.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.team.ThreadTeam;
import spmvm.cpu.team.Topology;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Matrices;

class TaskQueuesTest {

    private static final int THREADS = 128;
    private static final int NODES = 8;
    private static final CrsMatrix MATRIX = uneven();

    /** Two sockets, and two caches on each node. */
    private static final List<Topology.Place> PLACES = IntStream.range(0, THREADS)
            .mapToObj(cpu -> new Topology.Place(cpu / 64, cpu / 16, cpu / 8 * 8, cpu, cpu))
            .toList();

    private static CrsMatrix uneven() {
        int[] start = IntStream.concat(IntStream.of(0), new Random(1).ints(400_000, 1, 40))
                .toArray();
        Arrays.parallelPrefix(start, Integer::sum);
        int[] columns = IntStream.range(1, start.length)
                .flatMap(row -> IntStream.range(0, start[row] - start[row - 1]))
                .toArray();
        return new CrsMatrix(start.length - 1, 40, start, columns, new double[columns.length]);
    }

    /** The share of the work that runs on the node that placed it, and the ideal time over the simulated one. */
    private static double[] simulate(Schedule schedule, double[] speeds) {
        WorkPlan plan = new WorkPlan(MATRIX, THREADS, schedule);
        WorkPlan homes = new WorkPlan(MATRIX, NODES, Schedule.STATIC);
        TaskQueues queues = new TaskQueues(plan::firstTask, PLACES);
        int[] runners = queues.simulate((thread, task) -> TaskQueues.work(MATRIX, plan, task) / speeds[thread]);
        double local = 0;
        double[] time = new double[THREADS];
        for (int task = 0; task < runners.length; task++) {
            int node = PLACES.get(runners[task]).node();
            local += Math.max(
                    0,
                    MATRIX.workBefore(Math.min(plan.start(task + 1), homes.start(node + 1)))
                            - MATRIX.workBefore(Math.max(plan.start(task), homes.start(node))));
            time[runners[task]] += TaskQueues.work(MATRIX, plan, task) / speeds[runners[task]];
        }
        double total = MATRIX.workBefore(MATRIX.units());
        return new double[] {
            local / total,
            total / Arrays.stream(speeds).sum() / Arrays.stream(time).max().orElseThrow()
        };
    }

    /** Either each thread or each whole node is up to 10% faster or slower. */
    @ParameterizedTest
    @ValueSource(ints = {1, THREADS / NODES})
    void stealingKeepsTheWorkOnItsNodeAndEvensOutTheSpeeds(int threadsAlike) {
        double[] drawn = new Random(threadsAlike).doubles(THREADS, 0.9, 1.1).toArray();
        double[] speeds = IntStream.range(0, THREADS)
                .mapToDouble(thread -> drawn[thread / threadsAlike])
                .toArray();
        double[] stealing = simulate(Schedule.STEALING, speeds);
        assertThat(stealing[0]).isGreaterThan(0.95);
        assertThat(stealing[1]).isGreaterThan(simulate(Schedule.STATIC, speeds)[1]);
        assertThat(simulate(Schedule.GUIDED, speeds)[0]).isLessThan(0.25);
    }

    @ParameterizedTest
    @EnumSource
    void realThreadsTakeEachTaskOnceInEveryProduct(Schedule schedule) {
        WorkPlan plan = new WorkPlan(MATRIX, 19, schedule);
        TaskQueues queues = new TaskQueues(plan::firstTask, PLACES.subList(0, 19));
        AtomicIntegerArray runs = new AtomicIntegerArray(plan.tasks());
        try (ThreadTeam team = new ThreadTeam(19, List.of())) {
            team.run(
                    List.of(thread -> {
                        for (int task = queues.begin(thread); task != TaskQueues.NONE; task = queues.next(thread)) {
                            runs.incrementAndGet(task);
                        }
                    }),
                    101);
        }
        assertThat(IntStream.range(0, plan.tasks()).map(runs::get)).containsOnly(101);
    }

    @Test
    void theBalanceIsTheMeanWorkOverTheGreatest() {
        CrsMatrix matrix = Matrices.byRule(2, 9, true, row -> IntStream.range(0, row == 0 ? 7 : 1));
        assertThat(TaskQueues.balance(matrix, new WorkPlan(matrix, 2, Schedule.STATIC), PLACES.subList(0, 2)))
                .isEqualTo(5.0 / 8);
    }
}
