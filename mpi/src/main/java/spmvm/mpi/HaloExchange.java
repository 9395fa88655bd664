package spmvm.mpi;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.stream.IntStream;
import spmvm.support.NativeFunction;

/** Brings each rank the elements of x that others own. It is planned once, as persistent non-blocking requests. */
public final class HaloExchange implements AutoCloseable {
    private final MpiLibrary mpi;
    private final Arena arena = Arena.ofConfined();
    private final MethodHandle startAll;
    private final MethodHandle waitAll;
    private final int[] sentColumns;
    private final MemorySegment outgoing;
    private final MemorySegment incoming;
    private final MemorySegment requests;
    private int requestCount;

    public HaloExchange(Communicator world, RankRows rows) {
        mpi = world.library();
        startAll = mpi.link("MPI_Startall", JAVA_INT, ADDRESS).handle();
        waitAll = mpi.link("MPI_Waitall", JAVA_INT, ADDRESS, ADDRESS).handle();
        int[][] wanted = IntStream.range(0, world.size())
                .mapToObj(owner ->
                        Arrays.copyOfRange(rows.haloColumns(), rows.haloStart(owner), rows.haloStart(owner + 1)))
                .toArray(int[][]::new);
        int[][] asked = world.swap(wanted);
        sentColumns = Arrays.stream(asked)
                .flatMapToInt(Arrays::stream)
                .map(column -> column - rows.firstColumn())
                .toArray();
        outgoing = arena.allocate(JAVA_DOUBLE, sentColumns.length);
        incoming = arena.allocate(JAVA_DOUBLE, rows.haloColumns().length);
        requests = arena.allocate(JAVA_INT, 2L * world.size());
        plan("MPI_Recv_init", wanted, incoming, world);
        plan("MPI_Send_init", asked, outgoing, world);
    }

    private void plan(String function, int[][] columnsByRank, MemorySegment buffer, Communicator world) {
        long offset = 0;
        for (int other = 0; other < columnsByRank.length; other++) {
            int count = columnsByRank[other].length;
            if (count > 0) {
                mpi.call(
                        function,
                        buffer.asSlice(offset),
                        count,
                        MpiLibrary.DOUBLE,
                        other,
                        0,
                        world.handle(),
                        request(requestCount++));
            }
            offset += (long) Double.BYTES * count;
        }
    }

    private MemorySegment request(int index) {
        return requests.asSlice((long) Integer.BYTES * index);
    }

    /** What this rank receives in one exchange. */
    public long incomingBytes() {
        return incoming.byteSize();
    }

    void start(double[] ownX) {
        for (int i = 0; i < sentColumns.length; i++) {
            outgoing.setAtIndex(JAVA_DOUBLE, i, ownX[sentColumns[i]]);
        }
        try {
            MpiLibrary.requireSuccess("MPI_Startall", (int) startAll.invokeExact(requestCount, requests));
        } catch (Throwable failure) {
            throw NativeFunction.unexpected(failure);
        }
    }

    void await() {
        try {
            MpiLibrary.requireSuccess(
                    "MPI_Waitall", (int) waitAll.invokeExact(requestCount, requests, MpiLibrary.STATUSES_IGNORE));
        } catch (Throwable failure) {
            throw NativeFunction.unexpected(failure);
        }
    }

    void readHalo(double[] halo) {
        MemorySegment.copy(incoming, JAVA_DOUBLE, 0, halo, 0, halo.length);
    }

    @Override
    public void close() {
        while (requestCount > 0) {
            mpi.call("MPI_Request_free", request(--requestCount));
        }
        arena.close();
    }
}
