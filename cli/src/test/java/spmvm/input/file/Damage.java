package spmvm.input.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import spmvm.bench.measure.WarmUp;
import spmvm.machine.io.InputException;

/** Damages a file named "any" in many ways. Each copy must give a matrix or a refusal, and allocate little. */
final class Damage {
    interface Loader {
        void load(byte[] content) throws IOException;
    }

    private Damage() {}

    static void survive(byte[] content, Loader loader) {
        Random random = new Random(content.length);
        int refused = 0;
        for (int trial = 0; trial < 200; trial++) {
            byte[] damaged =
                    Arrays.copyOf(content, trial % 5 == 0 ? random.nextInt(1, content.length) : content.length);
            for (int edit = random.nextInt(3); edit >= 0; edit--) {
                damaged[random.nextInt(damaged.length)] =
                        (byte) (random.nextBoolean() ? random.nextInt() : "0199 \n-\u007f".charAt(random.nextInt(8)));
            }
            long before = WarmUp.allocatedBytes();
            Throwable refusal = catchThrowable(() -> loader.load(damaged));
            assertThat(WarmUp.allocatedBytes() - before).isLessThan(400_000_000);
            if (refusal != null) {
                assertThat(refusal)
                        .as(HexFormat.of().formatHex(damaged))
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining("any");
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(20);
    }
}
