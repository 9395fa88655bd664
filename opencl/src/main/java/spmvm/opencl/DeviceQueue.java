package spmvm.opencl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.jocl.CL;
import org.jocl.CLException;
import org.jocl.Pointer;
import org.jocl.Sizeof;
import org.jocl.cl_command_queue;
import org.jocl.cl_context;
import org.jocl.cl_device_id;
import org.jocl.cl_event;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import org.jocl.cl_program;
import spmvm.kernel.Warning;
import spmvm.support.AvailableMemory;
import spmvm.support.Lifetime;
import spmvm.support.SignalHandlers;
import spmvm.support.UnavailableException;

/** A context and a profiling queue on one device, with the calls that kernels and benchmarks share. */
final class DeviceQueue implements AutoCloseable {
    private static final long FILLED_AT_ONCE = 4 << 20;
    /** A kernel with its arguments set, and its range. */
    record Launch(cl_kernel kernel, long groups, int groupSize) {
        void with(Object... arguments) {
            setArguments(kernel, arguments);
        }
    }

    /** A kernel argument that stands for local memory of this size. */
    record LocalBytes(long bytes) {}

    private static final long COMPILER_BYTES = 128L << 20;

    final Lifetime life = new Lifetime("the back end");

    private final Releases releases = new Releases();
    private final DeviceClock clock = new DeviceClock();
    private final Platforms.Device device;
    private final cl_context context;
    private final cl_command_queue queue;
    /** Some drivers finish compiling at a kernel's first launch. */
    private boolean mayCompile;

    @SuppressWarnings("deprecation") // Its successor needs OpenCL 2.0.
    DeviceQueue(Platforms.Device device) {
        this.device = device;
        try {
            context = releases.own(
                    CL.clCreateContext(null, 1, new cl_device_id[] {device.id()}, null, null, null),
                    CL::clReleaseContext);
            queue = releases.own(
                    CL.clCreateCommandQueue(context, device.id(), CL.CL_QUEUE_PROFILING_ENABLE, null),
                    CL::clReleaseCommandQueue);
        } catch (CLException failure) {
            releases.close();
            throw unavailable(failure);
        }
    }

    DeviceInfo info() {
        return device.info();
    }

    UnavailableException unavailable(CLException failure) {
        return new UnavailableException(device.info().name() + " failed: " + failure.getMessage(), failure);
    }

    static String source(String file) {
        try (InputStream in = requireNonNull(DeviceQueue.class.getResourceAsStream(file), file)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Warnings are off, since a driver prints its count of them straight to the terminal. */
    cl_program build(String source, String options, Releases owner) {
        AvailableMemory.require(COMPILER_BYTES, "the OpenCL driver's compiler");
        mayCompile = true;
        cl_program program = owner.own(
                CL.clCreateProgramWithSource(context, 1, new String[] {source}, null, null), CL::clReleaseProgram);
        try {
            SignalHandlers.keptAcross(
                    () -> CL.clBuildProgram(program, 0, null, "-cl-std=CL1.2 -w " + options, null, null));
            return program;
        } catch (CLException failure) {
            long[] size = new long[1];
            CL.clGetProgramBuildInfo(program, device.id(), CL.CL_PROGRAM_BUILD_LOG, 0, null, size);
            String log = Platforms.text(
                    (int) size[0] + 1,
                    buffer -> CL.clGetProgramBuildInfo(
                            program, device.id(), CL.CL_PROGRAM_BUILD_LOG, size[0] + 1, buffer, null));
            throw new UnavailableException(
                    "the kernel did not build on " + device.info().name() + "; its log:\n" + log, failure);
        }
    }

    static cl_kernel kernel(cl_program program, String name, Releases owner) {
        return owner.own(CL.clCreateKernel(program, name, null), CL::clReleaseKernel);
    }

    static int parameters(cl_kernel kernel) {
        int[] count = new int[1];
        CL.clGetKernelInfo(kernel, CL.CL_KERNEL_NUM_ARGS, Sizeof.cl_uint, Pointer.to(count), null);
        return count[0];
    }

    /** The largest work-group, up to the wanted size, that the device allows for a kernel. */
    int groupSize(cl_kernel kernel, int wanted) {
        return (int) Math.min(
                property(kernel, CL.CL_KERNEL_WORK_GROUP_SIZE),
                Math.min(wanted, device.info().maxWorkGroupSize()));
    }

    private long property(cl_kernel kernel, int name) {
        long[] value = new long[1];
        CL.clGetKernelWorkGroupInfo(kernel, device.id(), name, Sizeof.size_t, Pointer.to(value), null);
        return value[0];
    }

    int floatLanes() {
        return (int) Platforms.number(device.id(), CL.CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT);
    }

    /** OpenCL 1.2 tells this only of a kernel. */
    int itemsInStep(Releases owner) {

        cl_kernel any = kernel(build(source("streams.cl"), "-DVECTOR=float4", owner), "stream_copy", owner);
        return Math.max(1, (int) property(any, CL.CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE));
    }

    static void setArguments(cl_kernel kernel, Object... arguments) {
        for (int i = 0; i < arguments.length; i++) {
            switch (arguments[i]) {
                case Integer number -> CL.clSetKernelArg(kernel, i, Sizeof.cl_int, Pointer.to(new int[] {number}));
                case cl_mem buffer -> CL.clSetKernelArg(kernel, i, Sizeof.cl_mem, Pointer.to(buffer));
                case LocalBytes local -> CL.clSetKernelArg(kernel, i, local.bytes(), null);
                default -> throw new IllegalArgumentException("no kernel takes " + arguments[i]);
            }
        }
    }

    /** OpenCL has no empty buffers, so one of no bytes gets a few. */
    cl_mem buffer(long bytes, Releases owner) {
        return owner.own(
                CL.clCreateBuffer(context, CL.CL_MEM_READ_WRITE, Math.max(Double.BYTES, bytes), null, null),
                CL::clReleaseMemObject);
    }

    void write(cl_mem buffer, Pointer host, long bytes) {
        if (bytes > 0) {
            CL.clEnqueueWriteBuffer(queue, buffer, true, 0, bytes, host, 0, null, null);
        }
    }

    void read(cl_mem buffer, Pointer host, long bytes) {
        if (bytes > 0) {
            CL.clEnqueueReadBuffer(queue, buffer, true, 0, bytes, host, 0, null, null);
        }
    }

    /** It writes from the host, since clEnqueueFillBuffer is unreliable on Apple's driver, and on NVIDIA's from 2 GiB on. */
    void fill(cl_mem buffer, IntSupplier words, long bytes) {
        int[] piece = IntStream.generate(words)
                .limit(Math.min(bytes, FILLED_AT_ONCE) / Integer.BYTES)
                .toArray();
        for (long done = 0; done < bytes; done += FILLED_AT_ONCE) {
            CL.clEnqueueWriteBuffer(
                    queue,
                    buffer,
                    true,
                    done,
                    Math.min(FILLED_AT_ONCE, bytes - done),
                    Pointer.to(piece),
                    0,
                    null,
                    null);
        }
        CL.clFinish(queue);
    }

    void clear(cl_mem buffer, long bytes) {
        fill(buffer, () -> 0, bytes);
    }

    /** Checks the device's clock, with launches that may run any number of times. Returns a warning if it is not used. */
    Optional<Warning> checkClock(List<Launch> launches) {
        // A matrix without rows may need no launch, and no number of those takes long enough.
        if (!launches.isEmpty()) {
            run(launches, 1);
            clock.check(repetitions -> run(launches, repetitions));
        }
        return clock.warning();
    }

    /**
     * Runs the launches in turn, {@code repetitions} times. Returns the seconds from the first's start to the last's
     * end.
     */
    double time(List<Launch> launches, int repetitions) {
        return clock.seconds(run(launches, repetitions));
    }

    private DeviceClock.Reading run(List<Launch> launches, int repetitions) {
        if (mayCompile) {
            mayCompile = false;
            return SignalHandlers.keptAcross(() -> run(launches, repetitions));
        }
        long start = System.nanoTime();
        long total = (long) launches.size() * repetitions;
        List<cl_event> ends = new ArrayList<>();
        try (Releases events = new Releases()) {
            for (long i = 0; i < total; i++) {
                Launch launch = launches.get((int) (i % launches.size()));
                cl_event event = i == 0 || i == total - 1 ? new cl_event() : null;
                long[] global = {Math.max(1, launch.groups()) * launch.groupSize()};
                CL.clEnqueueNDRangeKernel(
                        queue, launch.kernel(), 1, null, global, new long[] {launch.groupSize()}, 0, null, event);
                if (event != null) {
                    ends.add(events.own(event, CL::clReleaseEvent));
                }
            }
            CL.clFinish(queue);
            double wallSeconds = (System.nanoTime() - start) * 1e-9;
            long deviceNanos = ends.isEmpty()
                    ? 0
                    : nanos(ends.getLast(), CL.CL_PROFILING_COMMAND_END)
                            - nanos(ends.getFirst(), CL.CL_PROFILING_COMMAND_START);
            return new DeviceClock.Reading(deviceNanos * 1e-9, wallSeconds);
        } catch (CLException failure) {
            throw unavailable(failure);
        }
    }

    private static long nanos(cl_event event, int moment) {
        long[] nanos = new long[1];
        CL.clGetEventProfilingInfo(event, moment, Sizeof.cl_ulong, Pointer.to(nanos), null);
        return nanos[0];
    }

    @Override
    public void close() {
        life.close(releases::close);
    }
}
