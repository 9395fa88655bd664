package spmvm.cpu.team;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.Affinity;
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
            team.run(thread -> masks[thread] = mask());
        }
        for (int thread = 0; thread < 3; thread++) {
            assertThat(masks[thread]).isEqualTo(cpus.get(thread % cpus.size()).toString());
        }
        assertThat(mask()).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 9, 65, 200})
    void noMemberRunsAheadEvenWithMoreThreadsThanCores(int size) {
        AtomicInteger calls = new AtomicInteger();
        List<Integer> seenAtFinish = new ArrayList<>();
        try (ThreadTeam team = new ThreadTeam(size, List.of())) {
            team.run(
                    List.of(new Phase() {
                        @Override
                        public void run(int thread) {
                            calls.incrementAndGet();
                        }

                        @Override
                        public void conclude() {
                            seenAtFinish.add(calls.get());
                        }
                    }),
                    200);
        }
        assertThat(seenAtFinish)
                .isEqualTo(IntStream.rangeClosed(1, 200).mapToObj(i -> size * i).toList());
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 2", "1, 0", "1, 1"})
    @Timeout(10)
    void aFailureInAnyPhaseEndsTheBatchAndTheTeamLivesOn(int failingPhase, int failingMember) {
        AtomicInteger calls = new AtomicInteger();
        List<Phase> phases = IntStream.range(0, 2)
                .<Phase>mapToObj(phase -> thread -> {
                    calls.incrementAndGet();
                    Objects.checkIndex(0, phase == failingPhase && thread == failingMember ? 0 : 1);
                })
                .toList();
        try (ThreadTeam team = new ThreadTeam(3, List.of())) {
            assertThatThrownBy(() -> team.run(phases, 1000)).hasRootCauseInstanceOf(IndexOutOfBoundsException.class);
            assertThat(calls).hasValue(3 * (failingPhase + 1));
            assertThat(team.run(List.of(_ -> {}), 3)).isPositive();
        }
    }

    @Test
    void noWorkFallsOutsideTheClockWhenThreadsShareOneCore() {
        try (ThreadTeam team =
                new ThreadTeam(8, Affinity.allowedCpus().stream().limit(1).toList())) {
            for (int batch = 0; batch < 50; batch++) {
                long[] stamps = new long[8];
                double seconds = team.run(List.of(thread -> stamps[thread] = System.nanoTime()), 1);
                LongSummaryStatistics work = Arrays.stream(stamps).summaryStatistics();
                assertThat(seconds).isGreaterThanOrEqualTo((work.getMax() - work.getMin()) * 1e-9);
            }
        }
    }

    @Test
    void ranksShareCoresBySocketWhereTheNumberingAlternates(@TempDir Path sysfs) throws IOException {
        for (int cpu = 0; cpu < 8; cpu++) {
            Path topology = Files.createDirectories(sysfs.resolve("cpu" + cpu + "/topology"));
            Files.createDirectory(topology.resolveSibling("node" + cpu % 2));
            Files.writeString(topology.resolve("physical_package_id"), cpu % 2 + "\n");
            Files.writeString(topology.resolve("thread_siblings_list"), cpu % 4 + "," + (cpu % 4 + 4) + "\n");
        }
        List<Integer> all = IntStream.range(0, 8).boxed().toList();
        assertThat(new Topology(sysfs).bindingOrder(all, List.of())).containsExactly(0, 2, 1, 3, 4, 6, 5, 7);
        assertThat(new Topology(sysfs).bindingOrder(all, List.of(0, 6))).containsExactly(1, 3, 4, 2, 5, 7, 0, 6);
        assertThat(new Topology(sysfs).share(all, 1, 2)).containsExactly(1, 3, 5, 7);
        assertThat(new Topology(sysfs).share(all, 1, 4)).containsExactly(2, 6);
    }

    @Test
    void theStaticPlanBalancesEntriesRatherThanRows() {
        int[] start = {0, 6, 7, 8, 9};
        CrsMatrix matrix = new CrsMatrix(4, 6, start, new int[] {0, 1, 2, 3, 4, 5, 0, 0, 0}, new double[9]);
        WorkPlan plan = new WorkPlan(matrix, 2, Schedule.STATIC);
        assertThat(IntStream.rangeClosed(0, plan.tasks()).map(plan::start)).containsExactly(0, 1, 4);
    }

    @Test
    void veryLargeHugePagesAreUsedOnlyWhereEachCoreFillsSome() {
        assertThat(Pages.suitsHugePages(1 << 20, 2 << 20, 72)).isTrue();
        assertThat(Pages.suitsHugePages(4L << 30, 512 << 20, 72)).isFalse();
        assertThat(Pages.suitsHugePages(4L << 30, 512 << 20, 2)).isTrue();
    }

    @Test
    void eachSubNumaClusterHasItsOwnPartOfTheSocketsCache(@TempDir Path sysfs) throws IOException {
        for (int cpu = 0; cpu < 6; cpu++) {
            Path level = Files.createDirectories(sysfs.resolve("cpu" + cpu + "/cache/index3"));
            Files.writeString(level.resolve("size"), "96M");
            Files.writeString(level.resolve("shared_cpu_list"), "0-5");
            Path node = Files.createDirectory(sysfs.resolve("cpu" + cpu + "/node" + cpu / 2));
            Files.writeString(node.resolve("cpulist"), cpu / 2 * 2 + "-" + (cpu / 2 * 2 + 1));
        }
        Topology topology = new Topology(sysfs);
        assertThat(Caches.reported(topology, List.of(0, 1))).isEqualTo(new Caches(1, 32L << 20, List.of(0, 0)));
        assertThat(Caches.reported(topology, List.of(0, 1, 2, 3, 4, 5)))
                .isEqualTo(new Caches(3, 96L << 20, List.of(0, 0, 1, 1, 2, 2)));
    }
}
