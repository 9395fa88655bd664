package spmvm.opencl;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import org.junit.jupiter.api.Test;

class DeviceStreamsTest {
    @Test
    void whatIsStreamedCannotBeCompressed() {
        ByteBuffer page = ByteBuffer.allocate(4096);
        IntStream.generate(DeviceStreams.incompressibleFloats()).limit(1024).forEach(page::putInt);
        Deflater deflater = new Deflater();
        deflater.setInput(page.array());
        deflater.finish();
        assertThat(deflater.deflate(new byte[8192])).isGreaterThan(4000);
        assertThat(IntStream.range(0, 1024).mapToDouble(i -> page.getFloat(4 * i)))
                .allMatch(value -> value >= Float.MIN_NORMAL);
    }

    /** The model is a GPU of 132 units, whose cache gives 5 TB/s, with 5 µs between launches. */
    @Test
    void theGapsBetweenLaunchesHideNoCache() {
        long rung = 24 << 20;
        int passes = DeviceStreams.passesPerLaunch(DeviceInfo.Type.GPU, 132 * 16 * 256, (int) ((1L << 30) / rung));
        assertThat(passes * rung / (passes * rung / 5e12 + 5e-6)).isGreaterThan(4.8e12);
        assertThat(DeviceStreams.passesPerLaunch(DeviceInfo.Type.GPU, 1 << 20, 2048))
                .isEqualTo(1024);
    }
}
