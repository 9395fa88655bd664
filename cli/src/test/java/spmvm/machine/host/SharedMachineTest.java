package spmvm.machine.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.cpu.Affinity;
import spmvm.support.SystemFiles;
import spmvm.testing.Finished;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** A figure says when the machine was not its own. */
class SharedMachineTest {
    @TempDir
    Path folder;

    @Test
    void besideABusyLoopARecordIsFlaggedAndGetsNoVerdict() throws IOException {
        List<Object> onOneCpu =
                List.of(Needs.command("taskset"), "-c", Affinity.allowedCpus().getLast());
        Path json = folder.resolve("r.json");
        Process loop = new ProcessBuilder(Finished.flatten(onOneCpu, "sh", "-c", "while :; do :; done")).start();
        try {
            Run tuning = Run.process(
                    Map.of(),
                    onOneCpu,
                    Run.ownJvm(),
                    "tune",
                    "gen:band:n=2000",
                    "--budget",
                    0.3,
                    "--min-time",
                    0.2,
                    "--bandwidth",
                    20,
                    "--cache-size",
                    "8M",
                    "--alpha",
                    "off",
                    "-o",
                    json);
            assertThat(tuning.expect(0, "had to share their cores", "No winner can be named")
                            .err())
                    .doesNotContain("pays off");
        } finally {
            loop.destroyForcibly();
        }
        assertThat(Run.resultsIn(json).getFirst().get("coreShare").asDouble()).isBetween(0.01, 0.7);
        assertThat(Run.inProcess("compare", json, json)
                        .expect(0, "no verdict")
                        .json()
                        .at("/comparisons/0/verdict")
                        .asText())
                .isEqualTo("shared-cores");
    }

    private void writeTimes(int[] userTicks, long ownNanos) throws IOException {
        Files.write(
                folder.resolve("stat"),
                IntStream.range(0, userTicks.length)
                        .mapToObj(cpu -> "cpu" + cpu + " " + userTicks[cpu] + " 0 0 500 0")
                        .toList());
        Path thread = Files.createDirectories(folder.resolve("self/task/7"));
        Files.writeString(thread.resolve("schedstat"), ownNanos + " 0 1");
        Files.writeString(thread.resolve("stat"), "7 (C2 (x) y) R" + " 0".repeat(35) + " 2 0");
    }

    @Test
    void aCpuIsBusyIfOthersThanWeUseIt() throws IOException {
        BusyCpus system = new BusyCpus(folder);
        writeTimes(new int[] {100, 100, 100, 100}, 5);
        BusyCpus.Reading before = system.read();
        writeTimes(new int[] {110, 101, 110, 105}, 95_000_000);
        assertThat(system.since(before, 100_000_000)).containsExactlyInAnyOrder(0, 3);
    }

    @Test
    void theSurveyOfTheCacheIsPinnedBeforeItTouchesMemory() {
        List<Integer> cpus = Affinity.allowedCpus();
        Supplier<List<Integer>> mask = () ->
                SystemFiles.expandList(SystemFiles.field(Path.of("/proc/thread-self/status"), "Cpus_allowed_list"));
        assertThat(LoadTiming.onFirstOf(cpus, mask)).containsExactly(cpus.getFirst());
        assertThat(mask.get()).containsExactlyInAnyOrderElementsOf(cpus);
    }

    @ParameterizedTest
    @CsvSource({
        "SLURM_NTASKS=4 SLURM_STEP_ID=0 SLURM_PROCID=0, true",
        "MPI_LOCALNRANKS=4, true",
        "PMIX_RANK=3, true",
        "SLURM_NTASKS=4 SLURM_PROCID=0, false"
    })
    void copiesThatALauncherStartsWithoutMpiAreWarnedOf(String variables, boolean warns) {
        Run run = Run.process(
                        Map.of(), "env", List.of(variables.split(" ")), Run.ownJvm(), "bench", "absent.mtx", Run.QUICK)
                .expect(3);
        assertThat(run.err().contains("started without --mpi")).isEqualTo(warns);
    }
}
