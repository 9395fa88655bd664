package spmvm.mpi;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.UTF_8;
import static spmvm.mpi.MpiLibrary.Predefined.BYTE;
import static spmvm.mpi.MpiLibrary.Predefined.COMM_WORLD;
import static spmvm.mpi.MpiLibrary.Predefined.DOUBLE;
import static spmvm.mpi.MpiLibrary.Predefined.INFO_NULL;
import static spmvm.mpi.MpiLibrary.Predefined.INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.team.CpuMask;
import spmvm.support.AvailableMemory;
import spmvm.support.Indices;
import spmvm.support.NativeLibrary;
import spmvm.support.SignalHandlers;

/** A group of ranks. All of them must make the same calls in the same order, and from the thread that began MPI. */
public final class Communicator {
    private static @Nullable Communicator world;

    private final MpiLibrary mpi;
    private final MpiLibrary.Handle handle;
    private final int rank;
    private final int size;

    private Communicator(MpiLibrary mpi, MpiLibrary.Handle handle) {
        this.mpi = mpi;
        this.handle = handle;
        rank = query("MPI_Comm_rank");
        size = query("MPI_Comm_size");
    }

    /** The first call loads and begins MPI. Throws {@link spmvm.support.UnavailableException} if there is none to load. */
    public static synchronized Communicator world() {
        if (world == null) {
            world = begin();
        }
        return world;
    }

    private static Communicator begin() {
        return SignalHandlers.keptAcross(() -> {
            // MVAPICH would bind the process to one core inside MPI_Init. Any other library's binding is undone below.
            Stream.of("MV2_ENABLE_AFFINITY", "MVP_ENABLE_AFFINITY")
                    .filter(name -> System.getenv(name) == null)
                    .forEach(name -> NativeLibrary.setVariable(name, "0"));
            List<Integer> cpus = CpuMask.allowedCpus();
            MpiLibrary mpi = new MpiLibrary();
            MemorySegment provided = Arena.global().allocate(JAVA_INT);

            mpi.call("MPI_Init_thread", MemorySegment.NULL, MemorySegment.NULL, MpiLibrary.THREAD_FUNNELED, provided);
            if (!cpus.isEmpty()) {
                new CpuMask(cpus).applyToProcess();
            }
            return new Communicator(mpi, mpi.handle(COMM_WORLD));
        });
    }

    private int query(String function) {
        MemorySegment answer = Arena.ofAuto().allocate(JAVA_INT);
        mpi.call(function, handle, answer);
        return answer.get(JAVA_INT, 0);
    }

    /** This process's number, from 0. */
    public int rank() {
        return rank;
    }

    /** The number of ranks. */
    public int size() {
        return size;
    }

    MpiLibrary library() {
        return mpi;
    }

    MpiLibrary.Handle handle() {
        return handle;
    }

    /** The ranks that share this one's memory. */
    public Communicator node() {
        MemorySegment node = Arena.ofAuto().allocate(JAVA_LONG);
        mpi.call("MPI_Comm_split_type", handle, mpi.commTypeShared(), rank, INFO_NULL, node);
        return new Communicator(mpi, mpi.readHandle(node));
    }

    /** Returns once all ranks have called it. */
    public void barrier() {
        mpi.call("MPI_Barrier", handle);
    }

    /** Every rank's number, in the order of the ranks. */
    public LongStream gather(long own) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment all = arena.allocate(JAVA_LONG, size);
            MemorySegment sent = arena.allocateFrom(JAVA_LONG, own);
            mpi.call("MPI_Allgather", sent, Long.BYTES, BYTE, all, Long.BYTES, BYTE, handle);
            return Arrays.stream(all.toArray(JAVA_LONG));
        }
    }

    /** Every rank's figure, in the order of the ranks. */
    public DoubleStream gatherFigures(double own) {
        return gather(Double.doubleToRawLongBits(own)).mapToDouble(Double::longBitsToDouble);
    }

    /** The greatest of all ranks' figures. */
    public double max(double own) {
        return gatherFigures(own).max().orElseThrow();
    }

    /** The least of all ranks' figures. */
    public double min(double own) {
        return gatherFigures(own).min().orElseThrow();
    }

    /** The sum of all ranks' figures. */
    public double sum(double own) {
        return gatherFigures(own).sum();
    }

    /** Whether all ranks say yes. */
    public boolean all(boolean own) {
        return gather(own ? 1 : 0).allMatch(vote -> vote == 1);
    }

    /** The text of the first rank that has one. */
    public Optional<String> first(Optional<String> own) {
        byte[] bytes = own.orElse("").getBytes(UTF_8);
        long[] lengths = gather(own.isPresent() ? bytes.length : -1).toArray();
        int root = IntStream.range(0, size)
                .filter(other -> lengths[other] >= 0)
                .findFirst()
                .orElse(-1);
        if (root < 0) {
            return Optional.empty();
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = rank == root ? arena.allocateFrom(JAVA_BYTE, bytes) : arena.allocate(lengths[root]);
            mpi.call("MPI_Bcast", text, (int) lengths[root], BYTE, root, handle);
            return Optional.of(new String(text.toArray(JAVA_BYTE), UTF_8));
        }
    }

    /** Sends {@code outgoing[r]} to rank r, and returns what each rank sent here. */
    int[][] swap(int[][] outgoing) {
        try (Arena arena = Arena.ofConfined()) {
            int[] sendCounts =
                    Arrays.stream(outgoing).mapToInt(list -> list.length).toArray();
            MemorySegment counts = arena.allocate(JAVA_INT, size);
            MemorySegment sent = arena.allocateFrom(JAVA_INT, sendCounts);
            mpi.call("MPI_Alltoall", sent, 1, INT, counts, 1, INT, handle);
            int[] starts = Indices.starts(IntStream.of(counts.toArray(JAVA_INT)));
            MemorySegment incoming = arena.allocate(JAVA_INT, starts[size] + 1L);
            MemorySegment lists = ints(
                    arena, Arrays.stream(outgoing).flatMapToInt(Arrays::stream).toArray());
            MemorySegment from = ints(arena, Indices.starts(IntStream.of(sendCounts)));
            mpi.call("MPI_Alltoallv", lists, sent, from, INT, incoming, counts, ints(arena, starts), INT, handle);
            int[] all = incoming.toArray(JAVA_INT);
            return IntStream.range(0, size)
                    .mapToObj(other -> Arrays.copyOfRange(all, starts[other], starts[other + 1]))
                    .toArray(int[][]::new);
        }
    }

    /** On rank 0, all ranks' values one after another; elsewhere nothing. */
    public double[] collect(double[] own) {
        int[] counts = gather(own.length).mapToInt(count -> (int) count).toArray();
        int[] starts = Indices.starts(IntStream.of(counts));
        try (Arena arena = Arena.ofConfined()) {
            AvailableMemory.require(rank == 0 ? (long) Double.BYTES * starts[size] : 0, "collecting y");
            MemorySegment all = arena.allocate(JAVA_DOUBLE, rank == 0 ? starts[size] : 0);
            MemorySegment sent = arena.allocateFrom(JAVA_DOUBLE, own);
            MemorySegment places = ints(arena, starts);
            mpi.call("MPI_Gatherv", sent, own.length, DOUBLE, all, ints(arena, counts), places, DOUBLE, 0, handle);
            return all.toArray(JAVA_DOUBLE);
        }
    }

    /** Ends MPI, on all ranks together. */
    public void finish() {
        mpi.finish();
    }

    /** Ends all ranks at once, from any thread of any one of them. */
    public void abort(int status) {
        mpi.callFromAnyThread("MPI_Abort", handle, status);
    }

    private static MemorySegment ints(Arena arena, int[] values) {
        return arena.allocateFrom(JAVA_INT, values);
    }
}
