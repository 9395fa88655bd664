package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import spmvm.cpu.PackedSellMatrix;
import spmvm.cpu.symmetric.SymmetricMatrix;
import spmvm.cpu.tiled.TiledMatrix;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackedMatrix;

/** What every back end must survive. A class that implements this gets the tests. */
public interface CallersMistakes {
    KernelOptions OPTIONS = KernelOptions.defaults().withThreads(2);

    Backend openBackend();

    /** Empty for a back end without bandwidth benchmarks. */
    default Optional<MemoryStreams> openStreams(Backend backend) {
        return Optional.empty();
    }

    default List<Function<CrsMatrix, SparseMatrix>> formats() {
        return List.of(
                crs -> crs,
                crs -> SellMatrix.of(crs, 8, 32),
                crs -> new JdsMatrix(crs, Permute.BOTH),
                HybMatrix::new,
                crs -> PackedSellMatrix.of(crs, 16, 64));
    }

    /** Whole numbers, so that products are exact in any order. */
    private static CrsMatrix matrix(int rows) {
        return Matrices.byRule(
                rows,
                rows,
                true,
                row -> IntStream.range(0, 1 + row % 9)
                        .map(k -> (row + 37 * k) % rows)
                        .sorted());
    }

    private static void multiplyOften(Kernel kernel, CrsMatrix matrix, int salt) {
        double[] y = new double[matrix.rows()];
        for (int round = 0; round < 50; round++) {
            int shift = salt + round;
            double[] x = IntStream.range(0, matrix.cols())
                    .mapToDouble(i -> (i + shift) % 7)
                    .toArray();
            kernel.multiply(x, y);
            assertThat(y).containsExactly(Matrices.times(matrix, x), within(1e-9));
        }
    }

    @Test
    @Timeout(60)
    default void twoThreadsTakeTurns() throws Exception {
        CrsMatrix shared = matrix(700);
        try (Backend backend = openBackend();
                Kernel common = backend.prepare(shared, OPTIONS);
                var pool = Executors.newCachedThreadPool()) {
            List<Callable<Object>> users = IntStream.range(0, 2)
                    .mapToObj(user -> Executors.callable(() -> {
                        CrsMatrix own = matrix(500 + user);
                        try (Kernel kernel = backend.prepare(own, OPTIONS)) {
                            multiplyOften(kernel, own, user);
                        }
                        multiplyOften(common, shared, 3 * user);
                    }))
                    .toList();
            for (Future<Object> user : pool.invokeAll(users)) {
                user.get();
            }
        }
    }

    @Test
    @Timeout(60)
    default void closingWaitsForTheRunAndEndsTheNext() throws Exception {
        try (Backend backend = openBackend();
                var pool = Executors.newCachedThreadPool()) {
            Kernel kernel = backend.prepare(matrix(20_000), OPTIONS);
            CountDownLatch running = new CountDownLatch(1);
            Future<?> runner = pool.submit(() -> {
                while (true) {
                    kernel.run(20);
                    running.countDown();
                }
            });
            running.await();
            kernel.close();
            assertThatThrownBy(runner::get).cause().hasMessage("the kernel is closed");
            double[] vector = new double[20_000];
            for (Runnable use :
                    List.<Runnable>of(() -> kernel.setX(vector), kernel::clearY, () -> kernel.readY(vector))) {
                assertThatThrownBy(use::run).hasMessage("the kernel is closed");
            }
            kernel.close();
        }
    }

    @Test
    @Timeout(60)
    default void whatOutlivesItsBackEndWorksOrSaysSo() {
        Backend backend = openBackend();
        CrsMatrix matrix = matrix(400);
        Kernel kernel = backend.prepare(matrix, OPTIONS);
        openStreams(backend).ifPresent(streams -> {
            assertThat(streams.read(Long.MAX_VALUE, 1)).isPositive();
            streams.close();
            assertThatThrownBy(() -> streams.read(1 << 20, 1)).hasMessage("the bandwidth benchmark is closed");
            assertThatThrownBy(() -> streams.copy(1)).hasMessage("the bandwidth benchmark is closed");
        });
        backend.close();
        Throwable refusal = catchThrowable(() -> multiplyOften(kernel, matrix, 0));
        assertThat(refusal == null ? "it works" : refusal.getMessage()).isIn("it works", "the back end is closed");
        kernel.close();
        backend.close();
    }

    private static List<int[]> indicesOf(SparseMatrix matrix) {
        return switch (matrix) {
            case CrsMatrix crs -> List.of(crs.columns(), crs.rowStart());
            case SellMatrix sell -> List.of(sell.columns(), sell.chunkStart(), sell.rowLength());
            case JdsMatrix jds -> List.of(jds.columns(), jds.diagonalStart());
            case HybMatrix hyb ->
                List.of(hyb.overflowColumns(), hyb.overflowRows(), hyb.ellpack().columns());
            case PackedMatrix packed ->
                packed.parts()
                        .flatMap(part -> Stream.of(
                                part.firstChunk(), part.targets(), part.slotStart(), part.bases(), part.ints()))
                        .filter(indices -> indices.length > 1)
                        .toList();
            // These two hand out none of their arrays.
            case TiledMatrix _, SymmetricMatrix _ -> List.of();
            default -> throw new AssertionError("name the arrays that " + matrix.getClass() + " hands out");
        };
    }

    @Test
    default void changedIndicesAreRefused() {
        try (Backend backend = openBackend()) {
            for (var format : formats()) {
                for (int wrong : new int[] {-1, 1 << 30}) {
                    for (int array = 0; array < 2; array++) {
                        CrsMatrix source = Matrices.symmetric(matrix(400), 1);
                        indicesOf(source).get(array)[5] = wrong;
                        assertThatThrownBy(() -> backend.prepare(format.apply(source), OPTIONS))
                                .hasMessageContaining("arrays were changed");
                    }
                    SparseMatrix converted = format.apply(Matrices.symmetric(matrix(400), 1));
                    for (int[] indices : indicesOf(converted)) {
                        int right = indices[1];
                        indices[1] = wrong;
                        assertThatThrownBy(() -> backend.prepare(converted, OPTIONS))
                                .hasMessageContaining("arrays were changed");
                        indices[1] = right;
                    }
                }
            }
        }
    }
}
