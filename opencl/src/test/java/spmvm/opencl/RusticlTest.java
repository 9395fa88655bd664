package spmvm.opencl;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.matrix.Precision;
import spmvm.testing.Finished;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;

/** The contract on a second implementation. It is strict about arguments, has no doubles, and its clock is wrong. */
class RusticlTest {
    @Test
    void theSinglePrecisionKernelsKeepTheContract(@TempDir Path vendors) throws IOException {
        Path driver = Path.of("/etc/OpenCL/vendors/rusticl.icd");
        Needs.that(Files.exists(driver), "Mesa's rusticl (Debian: mesa-opencl-icd)");
        Files.copy(driver, vendors.resolve("rusticl.icd"));
        assertThat(Finished.run(
                                vendors,
                                Map.of("OCL_ICD_VENDORS", vendors.toString(), "RUSTICL_ENABLE", "llvmpipe"),
                                Finished.javaCommand(getClass()))
                        .succeeded()
                        .out())
                .contains("llvmpipe");
    }

    public static void main(String[] arguments) {
        try (OpenClBackend backend = new OpenClBackend(null)) {
            KernelCase.onOpenCl(1, 4).stream()
                    .filter(kernel -> kernel.options().precision() == Precision.SINGLE)
                    .forEach(kernel -> kernel.assertContract(backend, Matrices.mixed(1, 150, 150)));
            System.out.println(backend.device());
        }
    }
}
