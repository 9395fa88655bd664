package spmvm.opencl;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.matrix.Precision;
import spmvm.support.AvailableMemory;
import spmvm.support.Sizes;
import spmvm.support.UnavailableException;

/**
 * What an OpenCL device says of itself.
 *
 * @param index its place among the devices of all platforms
 * @param cacheBytes what the driver says. GPUs' drivers often give their first-level cache here.
 */
public record DeviceInfo(
        int index,
        String name,
        Type type,
        String platform,
        String driver,
        int computeUnits,
        boolean fp64,
        long memoryBytes,
        long maxBufferBytes,
        long cacheBytes,
        int maxWorkGroupSize) {
    /** What the driver says that a device is. */
    public enum Type {
        /** A graphics processor. */
        GPU,
        /** The host's own processor. */
        CPU,
        /** Anything else. */
        ACCELERATOR;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /**
     * By index or by part of the name, and without a selector a GPU if there is one. A node's processes take like
     * devices in turn.
     */
    static DeviceInfo select(List<DeviceInfo> devices, @Nullable String selector, int turn) {
        List<DeviceInfo> matching = devices.stream()
                .filter(device -> selector == null ? device.type == Type.GPU : device.matches(selector))
                .toList();
        if (matching.isEmpty() && selector != null) {
            String all = devices.stream()
                    .map(device -> device.index + ": " + device.name)
                    .collect(Collectors.joining(", "));
            throw new UnavailableException("no OpenCL device matches '" + selector + "'; there are " + all);
        }
        List<DeviceInfo> candidates = matching.isEmpty() ? devices : matching;
        DeviceInfo first = candidates.getFirst();
        // Two platforms may show the same hardware.
        List<DeviceInfo> alike = candidates.stream()
                .filter(device -> device.type == first.type && device.platform.equals(first.platform))
                .toList();
        return alike.get(turn % alike.size());
    }

    /** Short numbers are indices. Longer ones, such as 4090, are parts of names. */
    private boolean matches(String selector) {
        return selector.matches("\\d{1,2}")
                ? index == Integer.parseInt(selector)
                : name.toLowerCase(Locale.ROOT).contains(selector.toLowerCase(Locale.ROOT));
    }

    void requirePrecision(Precision precision) {
        if (precision == Precision.DOUBLE && !fp64) {
            throw new UnavailableException(name + " has no double precision (fp64); use --precision single");
        }
    }

    void requireMemory(long largestBuffer, long total) {
        if (largestBuffer > maxBufferBytes) {
            throw new UnavailableException("a buffer of " + Sizes.format(largestBuffer) + " is needed, and " + name
                    + " allows " + Sizes.format(maxBufferBytes));
        }
        if (type == Type.CPU && total <= memoryBytes) {
            AvailableMemory.require(total, "the device's buffers");
        }
        if (total > memoryBytes) {
            throw new UnavailableException(Sizes.format(total) + " of device memory are needed, and " + name + " has "
                    + Sizes.format(memoryBytes));
        }
    }
}
