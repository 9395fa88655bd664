package spmvm.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.plan.Configuration;
import spmvm.plan.Providers;

class KernelChecksTest {
    private static Check check(Backend backend) {
        KernelChecks checks = new KernelChecks(
                Providers.CPU, backend, Precision.DOUBLE, "cpu", KernelChecks.sampleMatrices(), StyleChooser.MEASURING);
        return checks.check(Configuration.crs(Providers.CPU, 2, Operation.PLAIN));
    }

    @Test
    void aRightKernelPassesAndOneThatMultipliesAnotherMatrixIsWrong() {
        try (CpuBackend cpu = new CpuBackend(List.of())) {
            assertThat(check(cpu).status()).isEqualTo(Check.Status.PASSED);
            Backend transposing = new Backend() {
                @Override
                public String device() {
                    return "broken";
                }

                @Override
                public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
                    return cpu.prepare(((CrsMatrix) matrix).transposed(), options);
                }

                @Override
                public void close() {}
            };
            assertThat(check(transposing).status()).isEqualTo(Check.Status.WRONG);
        }
    }
}
