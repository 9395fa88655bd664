package spmvm.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import spmvm.kernel.Schedule;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.CrsMatrix;
import spmvm.support.SystemFiles;

class ThreadTeamTest {
    private static String mask() {
        return SystemFiles.read(Path.of("/proc/thread-self/status"))
                .orElseThrow()
                .lines()
                .filter(line -> line.startsWith("Cpus_allowed_list"))
                .findFirst()
                .orElseThrow()
                .replaceAll(".*\\s", "");
    }

    @Test
    void pinsEachMemberAndFreesTheCallerAfterwards() {
        List<Integer> cpus = Affinity.allowedCpus();
        Assumptions.assumeFalse(cpus.isEmpty(), "pinning needs Linux");
        String before = mask();
        String[] masks = new String[3];
        try (ThreadTeam team = new ThreadTeam(3, cpus)) {
            team.run(member -> masks[member] = mask(), 1);
        }
        for (int member = 0; member < 3; member++) {
            assertThat(masks[member]).isEqualTo(cpus.get(member % cpus.size()).toString());
        }
        assertThat(mask()).isEqualTo(before);
    }

    @Test
    void noMemberRunsAheadEvenWithMoreThreadsThanCores() {
        AtomicInteger calls = new AtomicInteger();
        List<Integer> seenAtFinish = new ArrayList<>();
        try (ThreadTeam team = new ThreadTeam(9, List.of())) {
            team.run(
                    new ThreadTeam.Job() {
                        @Override
                        public void run(int member) {
                            calls.incrementAndGet();
                        }

                        @Override
                        public void finish() {
                            seenAtFinish.add(calls.get());
                        }
                    },
                    200);
        }
        assertThat(seenAtFinish)
                .isEqualTo(IntStream.rangeClosed(1, 200).mapToObj(i -> 9 * i).toList());
    }

    @Test
    @Timeout(10)
    void aWorkersFailureReachesTheCallerAndTheTeamLivesOn() {
        try (ThreadTeam team = new ThreadTeam(2, List.of())) {
            assertThatThrownBy(() -> team.run(member -> Objects.checkIndex(member, 1), 3))
                    .hasRootCauseInstanceOf(IndexOutOfBoundsException.class);
            assertThat(team.run(member -> {}, 3)).isPositive();
        }
    }

    @Test
    void theStaticPlanBalancesEntriesRatherThanRows() {
        int[] start = {0, 6, 7, 8, 9};
        CrsMatrix matrix = new CrsMatrix(4, 6, start, new int[] {0, 1, 2, 3, 4, 5, 0, 0, 0}, new double[9]);
        WorkPlan plan = new WorkPlan(matrix, 2, Schedule.STATIC);
        assertThat(IntStream.rangeClosed(0, plan.tasks()).map(plan::start)).containsExactly(0, 1, 4);
    }
}
