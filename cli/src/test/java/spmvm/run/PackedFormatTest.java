package spmvm.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.PackedSellMatrix;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.ReferenceProduct;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.measure.Verification;
import spmvm.testing.Matrices;

class PackedFormatTest {
    private static PackedSellMatrix pack(CrsMatrix matrix, int sigma) {
        return PackedSellMatrix.of(matrix, 32, sigma, Permute.BOTH, Variant.VECTOR512);
    }

    private static String multiplyAndName(CrsMatrix matrix, PackedSellMatrix packed) {
        double[] x = Matrices.defaultX(matrix.cols());
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(
                        packed, KernelOptions.defaults().withThreads(3).withSchedule(Schedule.GUIDED))) {
            assertThat(Verification.of(kernel, x, new ReferenceProduct(matrix, x), matrix.rows(), Precision.DOUBLE)
                            .mismatch())
                    .isEmpty();
            return kernel.name();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gen:stencil5:n=700                        | [stride           | 8.4
            gen:stencil5:n=400,values=constant        | const-stride      | 1.5
            gen:fem:n=12                              | shared-offset16   | 9.7
            gen:fem:n=10,dof=7                        | shared-offset     | 9.7
            gen:band:n=20000                          | offset16          | 10.7
            gen:band:n=20000,width=60,k=20            | offset            | 10.7
            gen:random:n=4000,cols=9000000            | index32           | 12.1
            gen:random:n=4000,cols=900000,values=ones | const-index32     | 4.7
            gen:dense:n=3,cols=30000                  | long-stride       | 8.6
            gen:random:n=3,k=20000,cols=30000         | long-window       | 9.7
            gen:powerlaw:n=20000                      | long-offset16     | 12
            """)
    void picksTheEncodingThatTheContentAllows(String spec, String encoding, double mostBytesPerEntry) {
        CrsMatrix matrix = Matrices.generated(spec);
        PackedSellMatrix packed = pack(matrix, 1024);
        assertThat(multiplyAndName(matrix, packed)).contains(encoding);
        assertThat((double) packed.storedBytes(Precision.DOUBLE) / matrix.nnz()).isLessThan(mostBytesPerEntry);
    }

    @Test
    void threadsShareOneVeryLongRow() {
        CrsMatrix matrix = Matrices.generated("gen:dense:n=1,cols=100000");
        PackedSellMatrix packed = pack(matrix, 1);
        assertThat((double) packed.workBefore(new WorkPlan(packed, 2, Schedule.STATIC).start(1))
                        / packed.workBefore(packed.units()))
                .isBetween(0.45, 0.55);
        multiplyAndName(matrix, packed);
    }

    @Test
    void anExplicitZeroIsAnEntryAndNotFiller() {
        CrsMatrix matrix = new CrsMatrix(2, 2, new int[] {0, 1, 2}, new int[] {0, 1}, new double[] {-0.0, 2});
        double[] y = new double[2];
        try (Backend backend = new CpuBackend();
                Kernel kernel = backend.prepare(pack(matrix, 1))) {
            kernel.multiply(new double[] {Double.POSITIVE_INFINITY, 3}, y);
            assertThat(y).containsExactly(Double.NaN, 6);
            assertThat(kernel.warnings()).anyMatch(warning -> warning.contains("slow scalar loop"));
        }
    }
}
