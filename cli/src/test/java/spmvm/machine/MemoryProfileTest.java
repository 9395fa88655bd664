package spmvm.machine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.io.Terminal;
import spmvm.io.UserCache;
import spmvm.measure.Consensus;
import spmvm.support.SystemFiles;

class MemoryProfileTest {
    private static final List<MemoryProfile.Rung> LADDER = Stream.of(
                    new double[][] {{1, 200}, {8, 110}, {16, 55}, {32, 105}, {64, 66}, {128, 52}, {1024, 50}})
            .map(rung -> new MemoryProfile.Rung((long) rung[0] << 20, rung[1]))
            .toList();

    @ParameterizedTest
    @CsvSource({"0, 32, LADDER", "508, 32, LADDER", "2, 32, LADDER", "48, 48, SYSTEM"})
    void theLadderOverrulesOnlyAnImplausibleCacheSize(
            long reportedMiB, long expectedMiB, MemoryProfile.CacheSource source) {
        MemoryProfile profile = MemoryProfile.of(LADDER, 40, reportedMiB << 20);
        assertThat(List.of(profile.cacheBytes() >> 20, profile.cacheSource(), profile.bandwidthGBs()))
                .isEqualTo(List.of(expectedMiB, source, 50.0));
    }

    @Test
    void theCacheIsUsedUntilItIsDamagedOrRefreshed() throws IOException {
        String subject = "test " + UUID.randomUUID();
        AtomicInteger measurements = new AtomicInteger();
        Consumer<Boolean> obtain = refresh -> assertThat(new MemoryProfiles(Host.describe(), refresh, Terminal.silent())
                        .obtain(subject, "", Consensus.ALONE, () -> {
                            measurements.incrementAndGet();
                            return MemoryProfile.of(LADDER, 40, 0);
                        })
                        .copyGBs())
                .isEqualTo(40);
        obtain.accept(false);
        obtain.accept(false);
        assertThat(measurements).hasValue(1);
        obtain.accept(true);
        assertThat(measurements).hasValue(2);
        Path file = SystemFiles.list(UserCache.folder().resolve("bandwidth"), ".*").stream()
                .filter(each -> SystemFiles.read(each).orElse("").contains(subject))
                .findFirst()
                .orElseThrow();
        String good = Files.readString(file);
        for (String damaged : List.of("", "null", "{}", good.substring(0, 200), good.replace("40.0", "41.0"))) {
            int before = measurements.get();
            Files.writeString(file, damaged);
            obtain.accept(false);
            assertThat(measurements).hasValue(before + 1);
        }
        Files.delete(file);
    }
}
