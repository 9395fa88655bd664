package spmvm.opencl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.support.UnavailableException;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;

class OpenClTest {
    private static void needsDevice() {
        Needs.that(catchThrowable(OpenClBackend::devices) == null, "an OpenCL device (Debian: pocl-opencl-icd)");
    }

    static List<KernelCase> cases() {
        return KernelCase.onOpenCl(1, 3, 32);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void keepsTheContract(KernelCase kernel) {
        needsDevice();
        try (Backend backend = new OpenClBackend(null)) {
            // Each matrix costs a build, so those without entries are left to the plain operation.
            kernel.matrices().stream()
                    .filter(matrix -> matrix.nnz() > 1
                            ? matrix.cols() > 7
                            : kernel.options().operation().equals(Operation.PLAIN))
                    .forEach(matrix -> kernel.assertContract(backend, matrix));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, false", "0.9, false", "0.024, true", "42, true", "0, true"})
    void aClockThatDisagreesWithTheWallClockIsNotUsed(double rate, boolean wrong) {
        DeviceClock clock = new DeviceClock();
        clock.check(repetitions -> new DeviceClock.Reading(rate * repetitions * 1e-4, repetitions * 1e-4 + 1e-3));
        assertThat(clock.seconds(new DeviceClock.Reading(1, 2))).isEqualTo(wrong ? 2 : 1);
        assertThat(clock.warning().isPresent()).isEqualTo(wrong);
    }

    private static DeviceInfo device(int index, String name, DeviceInfo.Type type) {
        return new DeviceInfo(index, name, type, "", "", 1, false, 4096, 1024, 0, 64);
    }

    @Test
    void selectsByIndexNameOrType() {
        List<DeviceInfo> devices =
                List.of(device(0, "Xeon 1", DeviceInfo.Type.CPU), device(1, "GeForce RTX 4090", DeviceInfo.Type.GPU));
        assertThat(Stream.of(null, "0", "1", "xeon", "4090")
                        .map(selector -> DeviceInfo.select(devices, selector).index()))
                .containsExactly(1, 0, 1, 0, 1);
        assertThat(DeviceInfo.select(devices.subList(0, 1), null).index()).isZero();
        assertThatThrownBy(() -> DeviceInfo.select(devices, "2")).hasMessageContaining("0: Xeon 1, 1: GeForce");
    }

    @Test
    void holdsRequestsAgainstTheDevicesLimits() {
        DeviceInfo small = device(0, "small", DeviceInfo.Type.GPU);
        assertThatThrownBy(() -> small.requirePrecision(Precision.DOUBLE))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("--precision single");
        assertThatThrownBy(() -> small.requireRoom(2048, 2048)).hasMessageContaining("allows 1.0 KiB");
        assertThatThrownBy(() -> small.requireRoom(1024, 8192)).hasMessageContaining("has 4.0 KiB");
    }

    @Test
    void theDevicesTypePicksTheKernelUnlessOneIsForced() {
        SellMatrix matrix = SellMatrix.of(Matrices.mixed(1, 99, 99), 8, 8);
        KernelOptions options = KernelOptions.defaults();
        assertThat(Stream.of(DeviceInfo.Type.values()).map(type -> KernelAssembly.takesChunks(matrix, options, type)))
                .containsExactly(false, true, true);
        assertThat(KernelAssembly.takesChunks(matrix, options.withVariant(Variant.CHUNK), DeviceInfo.Type.GPU))
                .isTrue();
        assertThat(KernelAssembly.takesChunks(matrix, options.withVariant(Variant.ROW), DeviceInfo.Type.CPU))
                .isFalse();
    }

    @Test
    void releasesEveryObjectAlsoAfterAnError() {
        needsDevice();
        int before = Releases.liveObjects();
        SellMatrix matrix = SellMatrix.of(Matrices.mixed(1, 99, 99), 32, 8);
        try (Backend backend = new OpenClBackend(null)) {
            try (Kernel kernel =
                    backend.prepare(matrix, KernelOptions.defaults().withWorkItems(1, 1 << 20))) {
                kernel.run(5);
                assertThat(kernel.warnings()).anyMatch(warning -> warning.contains("limits the work-group size"));
                assertThat(Releases.liveObjects()).isGreaterThan(before + 5);
            }
            assertThatThrownBy(() ->
                            backend.prepare(matrix, KernelOptions.defaults().withWorkItems(32, 8)))
                    .hasMessageContaining("--work-group-size");
        }
        assertThat(Releases.liveObjects()).isEqualTo(before);
    }

    @Test
    void aFailedBuildShowsItsLog() {
        needsDevice();
        try (DeviceQueue queue = new DeviceQueue(Platforms.devices().getFirst());
                Releases objects = new Releases()) {
            assertThatThrownBy(() -> queue.build("__kernel void k() { undeclared_thing++; }", "", objects))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("undeclared_thing");
        }
    }
}
