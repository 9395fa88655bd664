package spmvm.bench.selftest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Memory;
import spmvm.bench.backend.Providers;
import spmvm.cpu.CpuBackend;
import spmvm.format.Formats;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;

class KernelChecksTest {
    private static Check check(Backend backend) {
        record Plain(Backend backend, Memory memory) implements Device {}
        KernelChecks checks =
                new KernelChecks(Providers.CPU, new Plain(backend, null), "cpu", KernelChecks.sampleMatrices());
        return checks.check(Configuration.on(Providers.CPU, Settings.NONE).with(Options.FORMAT, Formats.CRS));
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
