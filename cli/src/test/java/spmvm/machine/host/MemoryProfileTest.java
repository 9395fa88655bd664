package spmvm.machine.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.cpu.team.Caches;
import spmvm.cpu.team.Topology;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UserCache;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;
import spmvm.testing.Run;

class MemoryProfileTest {
    private static final long TOP = 1L << 30;
    private static final long CACHE = 32L << 20;

    /** A machine with a cache of 32 MiB, whose readings some disturbance multiplies. */
    private record FakeStreams(double cachedGBs, double memoryGBs, LongToDoubleFunction disturbance)
            implements MemoryStreams {
        @Override
        public double read(long bytes, int repetitions) {
            return 1e9 * (bytes <= CACHE ? cachedGBs : memoryGBs) * disturbance.applyAsDouble(bytes);
        }

        @Override
        public double copy(int repetitions) {
            return 40e9;
        }

        @Override
        public void close() {}
    }

    private static BandwidthLadder.Measurement quiet(long reported) {
        return BandwidthLadder.measure(new FakeStreams(100, 50, _ -> 1), TOP, reported, 2);
    }

    @ParameterizedTest
    @CsvSource({"0, 32, LADDER", "508, 32, LADDER", "2, 32, LADDER", "48, 48, SYSTEM"})
    void theLadderOverrulesOnlyAnImplausibleCacheSize(
            long reportedMiB, long expectedMiB, MemoryProfile.CacheSource source) {
        MemoryProfile profile = quiet(reportedMiB << 20).profile();
        assertThat(List.of(profile.cacheBytes() >> 20, profile.cacheSource(), profile.bandwidthGBs()))
                .isEqualTo(List.of(expectedMiB, source, 50.0));
    }

    @Property(seed = "5", tries = 300)
    void noiseDoesNotMakeALargerCacheThatIsKept(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        BandwidthLadder.Measurement measured = BandwidthLadder.measure(
                new FakeStreams(100, 40, _ -> random.nextInt(4) == 0 ? random.nextDouble(0.3, 1) : 1), TOP, CACHE, 2);
        assertThat(measured.profile().cacheBytes()).isLessThanOrEqualTo(CACHE);
    }

    @Test
    void withoutAStepTheCacheIsUnknownAndASlowDeviceIsRefused() {
        assertThat(BandwidthLadder.measure(new FakeStreams(50, 50, _ -> 1), TOP, 0, 2)
                        .profile()
                        .cacheBytes())
                .isNull();
        assertThatThrownBy(() -> BandwidthLadder.requireSpeed(_ -> new FakeStreams(0.1, 0.1, _ -> 1), TOP))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("--bandwidth");
    }

    private static boolean measures(String subject, boolean refresh, Optional<String> doubt) {
        AtomicBoolean measured = new AtomicBoolean();
        MemoryProfile profile = new MemoryProfiles(Host.describe(), refresh, Terminal.silent())
                .obtain(subject, "", Boolean::booleanValue, () -> {
                    measured.set(true);
                    return new BandwidthLadder.Measurement(quiet(CACHE).profile(), doubt);
                });
        assertThat(profile.copyGBs()).isEqualTo(40);
        return measured.get();
    }

    @Test
    void aDoubtfulProfileIsKeptForAnHour() {
        String subject = "test " + UUID.randomUUID();
        assertThat(List.of(
                        measures(subject, false, Optional.of("noise")),
                        measures(subject, false, Optional.empty()),
                        measures(subject, true, Optional.empty())))
                .containsExactly(true, false, true);
        MemoryProfile profile = quiet(CACHE).profile();
        assertThat(new MemoryProfiles.Doubtful(profile, "noise", Instant.now().getEpochSecond() - 3700).holds())
                .isFalse();
    }

    @Test
    void aProductThatSurelyFitsTheCacheMeasuresNoMemory(@TempDir Path cache) {
        Assumptions.assumeTrue(Host.caches(1).bytes() >= 1 << 20, "the system reports no cache");
        JsonNode record = Run.process(
                        Map.of("SPMVM_CACHE_DIR", cache.toString()),
                        Run.ownJvm(),
                        "bench",
                        "gen:band:n=500",
                        "--format",
                        "crs",
                        "--min-time",
                        0.01)
                .expect(0)
                .results()
                .getFirst();
        assertThat(record.at("/roofline/inCache").asBoolean()).isTrue();
        assertThat(record.at("/roofline/bandwidthGBs").isNull()).isTrue();
        assertThat(List.of(cache.resolve("bandwidth"), cache.resolve("latency")))
                .noneMatch(Files::exists);
    }

    @Test
    void aProfileIsKeptUnlessDamagedOrRefreshed() throws IOException {
        String subject = "test " + UUID.randomUUID();
        assertThat(List.of(
                        measures(subject, false, Optional.empty()),
                        measures(subject, false, Optional.empty()),
                        measures(subject, true, Optional.empty())))
                .containsExactly(true, false, true);
        Path file = SystemFiles.list(UserCache.folder().resolve("bandwidth"), ".*").stream()
                .filter(each -> SystemFiles.read(each).orElse("").contains(subject))
                .findFirst()
                .orElseThrow();
        String good = Files.readString(file);
        Files.writeString(file, good.replace("\"version\": 2", "\"version\": 1"));
        assertThat(measures(subject, false, Optional.empty()))
                .as("a file of version 0.1.0 serves")
                .isFalse();
        for (String damaged : List.of("", "null", "{}", good.substring(0, 200), good.replace("40.0", "41.0"))) {
            Files.writeString(file, damaged);
            assertThat(measures(subject, false, Optional.empty())).isTrue();
        }
        Files.delete(file);
    }

    @Test
    void passesThatDisagreeStillGiveACacheWhereNoneIsReported() {
        int[] readings = {0};
        BandwidthLadder.Measurement measured = BandwidthLadder.measure(
                new FakeStreams(100, 40, bytes -> bytes == TOP && readings[0]++ >= 2 ? 0.6 : 1), TOP, 0, 2);
        assertThat(measured.doubt()).isPresent();
        assertThat(measured.profile().cacheBytes()).isEqualTo(CACHE);
    }

    @Test
    void theLadderGrowsWithTheTeam() {
        assertThat(BandwidthLadder.topBytes(0, 256, wanted -> wanted)).isEqualTo(6L << 30);
        assertThat(BandwidthLadder.measure(new FakeStreams(100, 50, _ -> 1), 6L << 30, 0, 256)
                        .profile()
                        .ladder()
                        .getFirst()
                        .bytes())
                .isEqualTo(32 << 20);
        assertThatThrownBy(() -> BandwidthLadder.topBytes(1L << 30, 256, _ -> 2L << 30))
                .hasMessageContaining("too little memory");
    }

    @Test
    void eachCacheOfTheSystemCountsOnce(@TempDir Path sysfs) throws IOException {
        for (int cpu = 0; cpu < 6; cpu++) {
            for (int level = 2; level <= 3; level++) {
                Path cache = Files.createDirectories(sysfs.resolve("cpu" + cpu + "/cache/index" + level));
                Files.writeString(cache.resolve("size"), level == 2 ? "1024K\n" : "16384K\n");
                Files.writeString(
                        cache.resolve("shared_cpu_list"), level == 2 ? "" + cpu : cpu % 3 + "," + (cpu % 3 + 3));
            }
        }
        assertThat(Caches.reported(new Topology(sysfs), List.of(0, 1, 3)))
                .isEqualTo(new Caches(2, 32 << 20, List.of(0, 1, 0)));
        assertThat(TrustedCounters.heldByLastLevelAlone(new Topology(sysfs).caches(0)))
                .isEqualTo(4 << 20);
        assertThat(Caches.parse("12x32M").threadsOf(1, 36)).containsExactly(3, 4, 5);
    }

    @Test
    void aLadderThatOverratesTheCacheGivesWayToTimedLoadsOrTheReport() {
        MemoryProfile misled =
                MemoryProfile.of(List.of(new MemoryProfile.Rung(1L << 30, 40)), 40, 96L << 20, 32L << 20);
        assertThat(misled.cacheBytes()).isEqualTo(96L << 20);
        assertThat(misled.withTimedCache(29L << 20).cacheBytes()).isEqualTo(32L << 20);
        assertThat(misled.withTimedCache(0).cacheBytes()).isEqualTo(32L << 20);
        assertThat(misled.withTimedCache(6L << 20).cacheBytes()).isEqualTo(6L << 20);
        assertThat(misled.withTimedCache(6L << 20).cacheSource()).isEqualTo(MemoryProfile.CacheSource.LOADS);
    }
}
