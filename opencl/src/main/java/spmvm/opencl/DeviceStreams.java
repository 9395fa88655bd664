package spmvm.opencl;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntSupplier;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import org.jocl.cl_program;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.support.Lifetime;

/** The bandwidth benchmarks on a device, in single precision so that they run on any. */
final class DeviceStreams implements MemoryStreams {
    private static final int GROUPS_PER_UNIT = 16;
    /** Some drivers count the work-items of a launch in 32 bits. */
    private static final int MOST_ITEMS = 1 << 30;

    private final DeviceQueue queue;
    private final Releases objects;
    private final Lifetime life;
    private final long capacity;
    private final int vectorBytes;
    private final int groupSize;
    private final int groups;
    private final cl_kernel read;
    private final cl_kernel copy;
    private final cl_mem data;
    private final cl_mem sums;

    DeviceStreams(DeviceQueue queue, Releases objects, long bytes) {
        this.queue = queue;
        this.objects = objects;
        life = queue.life.part("the bandwidth benchmark");
        queue.info().requireMemory(bytes, bytes);
        boolean gpu = queue.info().type() == DeviceInfo.Type.GPU;
        vectorBytes = gpu ? 16 : 64;
        groups = GROUPS_PER_UNIT * queue.info().computeUnits();
        capacity = Math.max(bytes, 4L * groups * vectorBytes); // Each group reads four streams.
        cl_program program =
                queue.build(DeviceQueue.source("streams.cl"), "-DVECTOR=float" + vectorBytes / Float.BYTES, objects);
        read = DeviceQueue.kernel(program, "stream_read", objects);
        copy = DeviceQueue.kernel(program, "stream_copy", objects);
        groupSize = gpu ? queue.groupSize(copy, queue.groupSize(read, KernelOptions.DEFAULT_WORK_GROUP_SIZE)) : 1;
        data = queue.buffer(capacity, objects);
        sums = queue.buffer(vectorBytes, objects);
        queue.fill(data, incompressibleFloats(), capacity / vectorBytes * vectorBytes);
        DeviceQueue.setArguments(read, 1, groups, data, sums);
        queue.checkClock(List.of(new DeviceQueue.Launch(read, groups, groupSize)));
    }

    /** The bits of positive, normal numbers. Some GPUs compress their memory, and would stream equal values several times as fast. */
    static IntSupplier incompressibleFloats() {
        SplittableRandom random = new SplittableRandom(0);
        return () -> random.nextInt(Float.floatToIntBits(Float.MIN_NORMAL), Float.floatToIntBits(Float.MAX_VALUE));
    }

    /**
     * A GPU reads what fits its cache in a few microseconds, which is about the gap between two launches. So one launch makes
     * many passes. A CPU's threads would then read the same part at once, and find it in their cache.
     */
    static int passesPerLaunch(DeviceInfo.Type type, long items, int repetitions) {
        return type == DeviceInfo.Type.CPU ? 1 : Math.clamp(MOST_ITEMS / items, 1, repetitions);
    }

    @Override
    public double read(long bytes, int repetitions) {
        int quarter = (int) Math.max(1, Math.min(bytes, capacity) / vectorBytes / groups / 4);
        int passes = passesPerLaunch(queue.info().type(), (long) groups * groupSize, repetitions);
        DeviceQueue.Launch launch = new DeviceQueue.Launch(read, (long) groups * passes, groupSize);
        return bytesPerSecond(launch, 4L * quarter, repetitions / passes, quarter, groups, data, sums);
    }

    @Override
    public double copy(int repetitions) {
        int share = (int) (capacity / vectorBytes / groups / 2);

        double writeAllocate = queue.info().type() == DeviceInfo.Type.GPU ? 1 : WRITE_ALLOCATE_FACTOR;
        return writeAllocate
                * bytesPerSecond(new DeviceQueue.Launch(copy, groups, groupSize), 2L * share, repetitions, share, data);
    }

    private double bytesPerSecond(
            DeviceQueue.Launch launch, long vectorsPerGroup, int repetitions, Object... arguments) {
        double seconds = life.get(() -> {
            launch.with(arguments);
            return queue.time(List.of(launch), repetitions);
        });
        return (double) vectorsPerGroup * launch.groups() * vectorBytes * repetitions / seconds;
    }

    @Override
    public void close() {
        life.close(objects::close);
    }
}
