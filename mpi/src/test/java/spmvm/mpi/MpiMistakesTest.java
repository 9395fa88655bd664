package spmvm.mpi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Finished;

/** MPI itself ends the process on most of these mistakes, so they are made in ranks of their own. */
class MpiMistakesTest {
    @ParameterizedTest
    @ValueSource(strings = {"mpich", "openmpi"})
    void eachMistakeWorksOrIsNamed(String implementation) {
        Finished ranks = Finished.run(
                Path.of("."), Map.of(), Finished.mpiexec(implementation, 2), Finished.javaCommand(getClass()));
        assertThat(ranks.succeeded().out()).contains("rank 0 lives", "rank 1 lives");
    }

    public static void main(String[] arguments) {
        Communicator world = Communicator.world();
        // The matrix [[2, 3], [3, 2]], a row to each rank.
        double[] values = world.rank() == 0 ? new double[] {2, 3} : new double[] {3, 2};
        RankRows rows = RankRows.split(
                new CrsMatrix(1, 2, new int[] {0, 2}, new int[] {0, 1}, values), new int[] {0, 1, 2}, world.rank());
        try (Backend backend = new CpuBackend(List.of())) {
            assertThat(Communicator.world().sum(1)).isEqualTo(2);
            HaloExchange exchange = new HaloExchange(world, rows);
            Kernel kernel = prepare(backend, world, exchange, rows);
            double[] y = new double[1];

            for (Runnable use :
                    List.<Runnable>of(world::barrier, world::finish, exchange::close, () -> kernel.run(1))) {
                assertThatThrownBy(CompletableFuture.runAsync(use)::join)
                        .cause()
                        .hasMessage("only the thread that began MPI may call it");
            }
            kernel.multiply(new double[] {world.rank() == 0 ? 1 : 10}, y);
            assertThat(y).containsExactly(world.rank() == 0 ? 32 : 23);

            exchange.close();
            exchange.close();
            assertThatThrownBy(() -> kernel.run(1)).hasMessage("the exchange is closed");
            kernel.close();
            kernel.close();
            assertThatThrownBy(() -> kernel.multiply(y, y)).hasMessage("the kernel is closed");

            try (HaloExchange lateExchange = new HaloExchange(world, rows);
                    Kernel lateKernel = prepare(backend, world, lateExchange, rows)) {
                world.finish();
                world.finish();
                assertThatThrownBy(() -> lateKernel.run(1)).hasMessage("MPI is finished");
                assertThatThrownBy(() -> Communicator.world().barrier()).hasMessage("MPI is finished");
            }
        } catch (AssertionError broken) {
            broken.printStackTrace();
            Runtime.getRuntime().halt(1);
        }
        System.out.println("rank " + world.rank() + " lives");
    }

    private static Kernel prepare(Backend backend, Communicator world, HaloExchange exchange, RankRows rows) {
        KernelOptions options = KernelOptions.defaults().withThreads(1);
        return new DistributedKernel(
                world,
                exchange,
                rows,
                backend.prepare(rows.local(), options),
                backend.prepare(rows.remote(), options),
                true);
    }
}
