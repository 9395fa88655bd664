package spmvm.bench.distributed;

import java.util.Optional;
import java.util.stream.Stream;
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

    private static Optional<Integer> number(String... variables) {
        return Stream.of(variables)
                .flatMap(name -> UserCache.variable(name).stream())
                .filter(text -> text.matches("\\d{1,9}"))
                .map(Integer::valueOf)
                .findFirst();
    }
}
