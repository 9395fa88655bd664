package spmvm.baseline;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import spmvm.cpu.Affinity;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.support.SystemFiles;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;

class MklThreadsTest {
    private static List<Path> threads() {
        return SystemFiles.list(Path.of("/proc/self/task"), "\\d+");
    }

    private static String status(Path thread, String field) {
        return SystemFiles.read(thread.resolve("status"))
                .orElse("")
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .findFirst()
                .orElse("")
                .replaceFirst(".*:\\s*", "");
    }

    @Test
    void itsSecondThreadIsPinnedToTheSecondCpuAndSleepsBetweenBatches() throws InterruptedException {
        Needs.mkl();
        List<Integer> cpus = Affinity.allowedCpus();
        Assumptions.assumeTrue(cpus.size() > 1, "needs two CPUs");
        Path self = Path.of("/proc/thread-self");
        String wholeMask = status(self, "Cpus_allowed_list");
        try (Kernel kernel = new MklBackend(false)
                .prepare(
                        Matrices.generated("gen:stencil27:n=30"),
                        KernelOptions.defaults().withThreads(2))) {
            kernel.run(20);
            assertThat(status(self, "Cpus_allowed_list")).isEqualTo(wholeMask);
            Thread.sleep(50); // OpenMP's own default would still be spinning.
            List<Path> pinned = threads().stream()
                    .filter(thread -> !status(thread, "Name").startsWith("spmvm-team")
                            && status(thread, "Cpus_allowed_list")
                                    .equals(cpus.get(1).toString()))
                    .toList();
            assertThat(pinned)
                    .isNotEmpty()
                    .allSatisfy(thread -> assertThat(status(thread, "State")).contains("sleeping"));
        }
    }
}
