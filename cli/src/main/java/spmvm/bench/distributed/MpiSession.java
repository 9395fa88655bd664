package spmvm.bench.distributed;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.Affinity;
import spmvm.cpu.team.CpuMask;
import spmvm.machine.host.Host;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.mpi.Communicator;
import spmvm.support.UnavailableException;

/** This rank's place in a run, and the two ways in which a run may fail: on all ranks together, or by an abort. */
public final class MpiSession {
    /** A failure that the other ranks do not know of. It must pass every handler that would record it and go on. */
    private static final class LoneFailure extends RuntimeException {
        LoneFailure(Throwable cause) {
            super(cause);
        }
    }

    private static final Duration TIME_FOR_RANK_ZERO = Duration.ofSeconds(2);

    private final Communicator world;
    private final Communicator node;
    private final Terminal terminal;
    private final List<Integer> cpus;
    private final int coresPerRank;
    private final MachineInfo machine = Host.describe();
    private @Nullable RuntimeException lastShared;

    private MpiSession(Communicator world, Terminal terminal) {
        this.world = world;
        this.terminal = world.rank() == 0 ? terminal : Terminal.silent();
        node = world.node();
        // Ranks that the launcher has bound apart keep their masks; those with the same mask divide it.
        long[] masks = node.gather(Affinity.allowedCpus().hashCode()).toArray();
        int sharers = (int)
                Arrays.stream(masks).filter(mask -> mask == masks[node.rank()]).count();
        cpus = Affinity.share(
                (int) Arrays.stream(masks, 0, node.rank())
                        .filter(mask -> mask == masks[node.rank()])
                        .count(),
                sharers);
        coresPerRank = (int) world.min(Math.max(1, Runtime.getRuntime().availableProcessors() / sharers));
        // Any thread may allocate or first write a page, so all of them stay on the rank's own cores.
        if (!cpus.isEmpty()) {
            new CpuMask(cpus).applyToProcess();
        }
    }

    /** Begins MPI, runs the body, and returns the exit status. Errors are reported once. */
    public static int run(Terminal terminal, boolean debug, ToIntFunction<MpiSession> body) {
        MpiSession session = new MpiSession(begin(), terminal);
        int status;
        try {
            status = body.applyAsInt(session);
        } catch (RuntimeException | Error failure) {
            Throwable cause = failure instanceof LoneFailure ? requireNonNull(failure.getCause()) : failure;
            status = ExitStatus.of(cause);
            if (session.isShared(failure)) {
                session.terminal.error(ExitStatus.message(cause));
            } else {
                terminal.error("rank " + session.world.rank() + ": " + ExitStatus.message(cause));
                if (debug) {
                    terminal.trace(cause);
                }
                session.world.abort(status);
            }
        }
        session.world.finish();
        return status;
    }

    private static Communicator begin() {
        try {

            Communicator world = Communicator.world();
            if (world.size() == 1 && Launch.size() > 1) {
                world.finish();
                throw new UnavailableException(Launch.size()
                        + " processes were started, but the MPI library sees each alone, so it does not belong to their launcher; "
                        + "use the library's own mpiexec, srun --mpi=pmi2 for MPICH, or srun --mpi=pmix for Open MPI");
            }
            return world;
        } catch (UnavailableException unusable) {
            // A launcher ends all ranks when one exits, and rank 0 must get to say why.
            if (!Launch.isFirstProcess()) {
                LockSupport.parkNanos(TIME_FOR_RANK_ZERO.toNanos());
            }
            throw unusable;
        }
    }

    Communicator world() {
        return world;
    }

    Communicator node() {
        return node;
    }

    /** As it was before the rank was confined to its share. */
    public MachineInfo machine() {
        return machine;
    }

    public boolean isRoot() {
        return world.rank() == 0;
    }

    /** Silent but on rank 0. */
    public Terminal terminal() {
        return terminal;
    }

    public List<Integer> cpus() {
        return cpus;
    }

    /** The default thread count, which is the same on all ranks. */
    public int coresPerRank() {
        return coresPerRank;
    }

    /** Throws {@link UsageException} on all ranks unless all have the same value. */
    public void requireAlike(String what, String value) {
        String first = world.first(Optional.of(value)).orElseThrow();
        together(() -> {
            if (!value.equals(first)) {
                throw new UsageException("the ranks disagree on " + what + ": " + value + " here, and " + first
                        + " on rank 0; they may differ only in back end, device, threads and the options of these");
            }
            return value;
        });
    }

    /** How many ranks of this node, before this one, say yes. */
    public int countBeforeOnNode(boolean own) {
        return (int) node.gather(own ? 1 : 0).limit(node.rank()).sum();
    }

    /** Takes a step that makes no call on the ranks. If it is refused on any, all throw the first refusal. */
    public <T> T together(Supplier<T> step) {
        T result = null;
        Optional<String> refusal = Optional.empty();
        try {
            result = step.get();
        } catch (UsageException | InputException | UnavailableException | OutOfMemoryError refused) {
            refusal = Optional.of(ExitStatus.of(refused)
                    + (isRoot() ? "" : "rank " + world.rank() + ": ")
                    + ExitStatus.message(refused));
        }
        Optional<String> first = world.first(refusal);
        if (first.isPresent()) {
            String message = first.get().substring(1);
            lastShared = switch (first.get().charAt(0) - '0') {
                case ExitStatus.USAGE -> new UsageException(message);
                case ExitStatus.BAD_INPUT -> new InputException(message);
                default -> new UnavailableException(message);
            };
            throw lastShared;
        }
        return requireNonNull(result);
    }

    /** The texts of all ranks, each once. */
    List<String> distinct(List<String> own) {
        List<String> all = new ArrayList<>();
        while (true) {
            Optional<String> next =
                    world.first(own.stream().filter(text -> !all.contains(text)).findFirst());
            if (next.isEmpty()) {
                return all;
            }
            all.add(next.get());
        }
    }

    /** Every rank's text, in their order. */
    List<String> texts(String own) {
        List<String> all = distinct(List.of(own));
        return world.gather(all.indexOf(own))
                .mapToObj(index -> all.get((int) index))
                .toList();
    }

    long total(long own) {
        return world.gather(own).sum();
    }

    /** Takes steps with calls on the ranks among them. A failure that not all share ends the run. */
    <T> T inStep(Supplier<T> steps) {
        try {
            return steps.get();
        } catch (RuntimeException | OutOfMemoryError failure) {
            if (isShared(failure) || failure instanceof LoneFailure) {
                throw failure;
            }
            throw new LoneFailure(failure);
        }
    }

    private boolean isShared(Throwable failure) {
        return failure.equals(lastShared);
    }
}
