package spmvm.opencl;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jocl.CL;
import org.jocl.CLException;
import org.jocl.Pointer;
import org.jocl.cl_device_id;
import org.jocl.cl_platform_id;
import spmvm.support.NativeFunction;
import spmvm.support.SignalHandlers;
import spmvm.support.UnavailableException;

/** Loads OpenCL and finds the devices of all platforms. */
final class Platforms {
    private static final int PLATFORM_NOT_FOUND = -1001;
    private static final String NO_LOADER =
            "the OpenCL loader cannot be loaded; install it (Debian: ocl-icd-libopencl1) and a driver";
    private static final int TEXT_BYTES = 1 << 16;

    record Device(cl_device_id id, DeviceInfo info) {}

    private Platforms() {}

    /** At least one device, or an {@link UnavailableException} that says what is missing. */
    static List<Device> devices() {
        return SignalHandlers.keptAcross(Platforms::findDevices);
    }

    private static List<Device> findDevices() {
        // JOCL would find this out too, but print it on standard output.
        if (System.getProperty("os.name").equals("Linux")
                && NativeFunction.library("libOpenCL.so.1")
                        .or(() -> NativeFunction.library("libOpenCL.so"))
                        .isEmpty()) {
            throw new UnavailableException(NO_LOADER);
        }
        // Otherwise JOCL loads whatever file of a fixed name it finds in the shared temp folder.
        System.getProperties().putIfAbsent("uniqueLibraryNames", "true");
        List<Device> devices = new ArrayList<>();
        try {
            CL.setExceptionsEnabled(true);
            int[] count = new int[1];
            CL.clGetPlatformIDs(0, null, count);
            cl_platform_id[] platforms = new cl_platform_id[count[0]];
            if (count[0] > 0) {
                CL.clGetPlatformIDs(count[0], platforms, null);
            }
            for (cl_platform_id platform : platforms) {
                addDevices(platform, devices);
            }
        } catch (LinkageError noLoader) {
            throw new UnavailableException(
                    NO_LOADER + " (" + noLoader.getClass().getSimpleName()
                            + " from JOCL, whose native part needs a temp folder that allows execution)",
                    noLoader);
        } catch (CLException failure) {
            if (failure.getStatus() != PLATFORM_NOT_FOUND) {
                throw new UnavailableException("OpenCL cannot list its devices: " + failure.getMessage(), failure);
            }
        }
        if (devices.isEmpty()) {
            throw new UnavailableException(
                    "no OpenCL platform with a device was found; install your GPU's driver, or PoCL for the CPU (Debian: pocl-opencl-icd)");
        }
        return devices;
    }

    private static void addDevices(cl_platform_id platform, List<Device> devices) {
        int[] count = new int[1];
        try {
            CL.clGetDeviceIDs(platform, CL.CL_DEVICE_TYPE_ALL, 0, null, count);
        } catch (CLException none) {
            return; // A driver without its hardware must not hide the other platforms.
        }
        cl_device_id[] ids = new cl_device_id[count[0]];
        CL.clGetDeviceIDs(platform, CL.CL_DEVICE_TYPE_ALL, ids.length, ids, null);
        String platformName = text(
                TEXT_BYTES, buffer -> CL.clGetPlatformInfo(platform, CL.CL_PLATFORM_NAME, TEXT_BYTES, buffer, null));
        for (cl_device_id id : ids) {
            devices.add(new Device(id, describe(id, devices.size(), platformName)));
        }
    }

    private static DeviceInfo describe(cl_device_id id, int index, String platform) {
        long typeBits = number(id, CL.CL_DEVICE_TYPE);
        DeviceInfo.Type type = (typeBits & CL.CL_DEVICE_TYPE_GPU) != 0
                ? DeviceInfo.Type.GPU
                : (typeBits & CL.CL_DEVICE_TYPE_CPU) != 0 ? DeviceInfo.Type.CPU : DeviceInfo.Type.ACCELERATOR;
        return new DeviceInfo(
                index,
                text(id, CL.CL_DEVICE_NAME),
                type,
                platform,
                text(id, CL.CL_DRIVER_VERSION),
                (int) number(id, CL.CL_DEVICE_MAX_COMPUTE_UNITS),
                text(id, CL.CL_DEVICE_EXTENSIONS).contains("cl_khr_fp64"),
                number(id, CL.CL_DEVICE_GLOBAL_MEM_SIZE),
                number(id, CL.CL_DEVICE_MAX_MEM_ALLOC_SIZE),
                number(id, CL.CL_DEVICE_GLOBAL_MEM_CACHE_SIZE),
                (int) Math.min(
                        number(id, CL.CL_DEVICE_MAX_WORK_GROUP_SIZE), number(id, CL.CL_DEVICE_MAX_WORK_ITEM_SIZES)));
    }

    /** An integer of any width, or the first of a list; JOCL's platforms are little-endian. */
    private static long number(cl_device_id id, int property) {
        long[] values = new long[16];
        CL.clGetDeviceInfo(id, property, (long) Long.BYTES * values.length, Pointer.to(values), null);
        return values[0];
    }

    private static String text(cl_device_id id, int property) {
        return text(TEXT_BYTES, buffer -> CL.clGetDeviceInfo(id, property, TEXT_BYTES, buffer, null));
    }

    static String text(int capacity, Consumer<Pointer> query) {
        byte[] buffer = new byte[capacity];
        query.accept(Pointer.to(buffer));
        return new String(buffer, UTF_8).trim();
    }
}
