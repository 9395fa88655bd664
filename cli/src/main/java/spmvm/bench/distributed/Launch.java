package spmvm.bench.distributed;

import java.util.Optional;
import java.util.stream.Stream;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UserCache;

/** What an MPI launcher's environment says of this process. Reading it loads nothing of MPI. */
public final class Launch {
    private Launch() {}

    /** Whether this process is alone, or is rank 0: the one that reports what all of them would. */
    public static boolean isFirstProcess() {
        return number("PMI_RANK", "OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
                        .orElse(0)
                == 0;
    }

    /** How many processes were started together. PALS tells only those on this node. */
    public static int size() {
        return number("PMI_SIZE", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS", "PALS_LOCAL_SIZE")
                .orElse(1);
    }

    /** For a command that runs without MPI. It says so if a launcher has started other copies of it. */
    public static void warnOfCopies(Terminal terminal) {
        // A batch script has Slurm's count of tasks too, but is itself no step of the job.
        boolean isStep = number("SLURM_STEP_ID", "SLURM_STEPID").isPresent();
        int copies = Stream.of(
                        "MPI_LOCALNRANKS",
                        "OMPI_COMM_WORLD_LOCAL_SIZE",
                        "MV2_COMM_WORLD_SIZE",
                        "FLUX_JOB_SIZE",
                        "JSM_NAMESPACE_SIZE",
                        isStep ? "SLURM_NTASKS" : "SLURM_STEP_NUM_TASKS")
                .flatMap(name -> number(name).stream())
                .reduce(size(), Math::max);
        if (copies > 1 || !isFirstProcess()) {
            terminal.warn((copies > 1 ? Integer.toString(copies) : "several")
                    + " processes were started without --mpi, so each measures the whole matrix by itself,"
                    + " and they may compete for cores and memory; bench --mpi shares one product");
        }
    }

    private static Optional<Integer> number(String... variables) {
        return Stream.of(variables)
                .flatMap(name -> UserCache.variable(name).stream())
                .filter(text -> text.matches("\\d{1,9}"))
                .map(Integer::valueOf)
                .findFirst();
    }
}
