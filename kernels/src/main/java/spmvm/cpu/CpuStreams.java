package spmvm.cpu;

import java.util.Arrays;
import spmvm.kernel.MemoryStreams;
import spmvm.support.Heap;

/** The bandwidth benchmarks on the thread team. Each member streams an array that it allocated itself. */
final class CpuStreams implements MemoryStreams {
    interface Streamer {
        double sum(double[] data, int from, int count);

        void copy(double[] data, int from, int target, int count);
    }

    private static final int GRANULE = 256;
    private static final int SLICE = 64 * 1024;
    private static final int WARM_UP_CALLS = 20_000;

    private final ThreadTeam team;
    private final Streamer streamer;
    private final double[][] data;
    private final int capacity;

    CpuStreams(long bytes, ThreadTeam team, int bits) {
        Heap.require(bytes, "the bandwidth benchmark");
        this.team = team;
        streamer = Loops.copy(Streamer.class, StreamLoop.class, new LoopShape(bits, 1));
        capacity = share(bytes);
        data = new double[team.size()][];
        team.run(this::allocate, 1);
        for (int call = 0; call < WARM_UP_CALLS; call++) {
            data[0][0] = streamer.sum(data[0], Alignment.DOUBLES, GRANULE);
            streamer.copy(data[0], Alignment.DOUBLES, Alignment.DOUBLES, GRANULE);
        }
    }

    private void allocate(int member) {
        data[member] = new double[Alignment.DOUBLES + capacity];
        Arrays.fill(data[member], 1);
    }

    private int share(long bytes) {
        return Math.clamp(bytes / Double.BYTES / team.size(), GRANULE, Heap.MAX_ENTRIES) / GRANULE * GRANULE;
    }

    @Override
    public double read(long bytes, int repetitions) {
        int count = Math.min(capacity, share(bytes));
        double seconds = team.run(
                member -> {
                    for (int done = 0; done < count; done += SLICE) {
                        // The sum is stored so that the JIT cannot drop the loop.
                        data[member][0] =
                                streamer.sum(data[member], Alignment.DOUBLES + done, Math.min(SLICE, count - done));
                    }
                },
                repetitions);
        return bytesMoved(count, repetitions) / seconds;
    }

    @Override
    public double copy(int repetitions) {
        int half = capacity / 2;
        double seconds = team.run(
                member -> {
                    for (int done = 0; done < half; done += SLICE) {
                        int from = Alignment.DOUBLES + done;
                        streamer.copy(data[member], from, from + half, Math.min(SLICE, half - done));
                    }
                },
                repetitions);
        return WRITE_ALLOCATE_FACTOR * bytesMoved(capacity, repetitions) / seconds;
    }

    private double bytesMoved(int count, int repetitions) {
        return (double) Double.BYTES * count * team.size() * repetitions;
    }

    @Override
    public void close() {
        Arrays.fill(data, new double[0]);
    }
}
