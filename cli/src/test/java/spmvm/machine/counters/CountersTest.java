package spmvm.machine.counters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.cpu.team.ThreadTeam;
import spmvm.support.UnavailableException;

/** Discovery on sysfs trees modelled on real machines, and the real system call on the sources that any machine has. */
class CountersTest {
    private static final Path DEVICES = Path.of("/sys/bus/event_source/devices");

    @TempDir
    Path sysfs;

    private void source(String name, int type, String cpumask, String... filesAndContents) throws IOException {
        List<String> all = Stream.concat(
                        Stream.of(
                                "type",
                                type + "\n",
                                "cpumask",
                                cpumask,
                                "format/event",
                                "config:0-7",
                                "format/umask",
                                "config:8-15,32-55"),
                        Stream.of(filesAndContents))
                .toList();
        for (int i = 0; i < all.size(); i += 2) {
            Path file = sysfs.resolve(name).resolve(all.get(i));
            Files.createDirectories(file.getParent());
            Files.writeString(file, all.get(i + 1));
        }
    }

    @Test
    void findsEveryControllerOfATwoSocketXeonOnce() throws IOException {
        for (int imc = 0; imc < 6; imc++) {
            source(
                    "uncore_imc_" + imc,
                    13 + imc,
                    "0,28",
                    "events/cas_count_read",
                    "event=0x04,umask=0x03",
                    "events/cas_count_read.scale",
                    "6.103515625e-5",
                    "events/cas_count_read.unit",
                    "MiB",
                    "events/cas_count_write",
                    "event=0x04,umask=0x0c",
                    "events/clockticks",
                    "event=0x00");
        }
        source("uncore_imc_free_running_0", 30, "0,28", "events/data_read", "event=0xff,umask=0x20");
        assertThat(MemoryControllers.discover(sysfs))
                .hasSize(24)
                .contains(
                        new PerfEvent("uncore_imc_5/cas_count_read", 18, List.of(0x304L, 0L, 0L), 28, 64),
                        new PerfEvent("uncore_imc_0/cas_count_write", 13, List.of(0xc04L, 0L, 0L), 0, 64));
    }

    @ParameterizedTest
    @CsvSource({"uncore_imc_0, cas_count_read_sch1", "uncore_imc_free_running_1, data_write", "uncore_imc, data_reads"})
    void findsTheEventsOfOtherIntelGenerations(String source, String event) throws IOException {
        source(source, 20, "0", "events/" + event, "event=0x06,umask=0x1cf");
        assertThat(MemoryControllers.discover(sysfs))
                .containsExactly(new PerfEvent(source + "/" + event, 20, List.of(0x1_0000_cf06L, 0L, 0L), 0, 64));
    }

    @Test
    void encodesTheEventsOfZen4() throws IOException {
        source("amd_umc_0", 11, "0", "format/rdwrmask", "config:8-9");
        source("amd_umc_12", 23, "96", "format/rdwrmask", "config:8-9");
        source("amd_l3", 9, "0");
        assertThat(MemoryControllers.discover(sysfs))
                .hasSize(4)
                .contains(
                        new PerfEvent("amd_umc_0/cas_read", 11, List.of(0x10aL, 0L, 0L), 0, 64),
                        new PerfEvent("amd_umc_12/cas_write", 23, List.of(0x20aL, 0L, 0L), 96, 64));
    }

    @Test
    void scalesForMultiplexing() {
        PerfCounter.Reading start = new PerfCounter.Reading(100, 1000, 1000);
        assertThat(new PerfCounter.Reading(150, 2000, 1250).since(start)).isEqualTo(200);
        assertThat(new PerfCounter.Reading(100, 2000, 1000).since(start)).isNaN();
    }

    @Test
    void subtractsIdleTraffic() {
        double[] streamed = {0};
        TrafficMeter busyMachine = work -> {
            double before = streamed[0] + System.nanoTime();
            work.run();
            return streamed[0] + System.nanoTime() - before;
        };
        double counted = busyMachine.lessIdleTraffic(Duration.ofMillis(200)).bytesDuring(() -> {
            streamed[0] += 1e8;
            LockSupport.parkNanos(200_000_000);
        });
        assertThat(counted).isCloseTo(1e8, withinPercentage(40));
    }

    @ParameterizedTest
    @CsvSource({"0, counted zero", "NaN, never ran", "2048, counted 2.0 KiB", "512, counted 512 B"})
    void distrustsZerosAndNonsense(double counted, String cause) {
        TrafficMeter meter = _ -> counted;
        assertThatThrownBy(() -> meter.requireAgreement(() -> {}, 1024))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining(cause);
    }

    private static double perNanosecond(List<PerfEvent> events) {
        Throwable refusal = catchThrowable(() -> new MemoryCounters(events).close());
        Assumptions.assumeTrue(
                refusal == null || !refusal.getMessage().contains("no permission"),
                "counting a whole CPU needs root or perf_event_paranoid <= 0");
        try (MemoryCounters counters = new MemoryCounters(events)) {
            long start = System.nanoTime();
            return counters.bytesDuring(() -> LockSupport.parkNanos(300_000_000)) / (System.nanoTime() - start);
        }
    }

    @Test
    void theRealCallCountsTheSoftwareClock() {
        Assumptions.assumeTrue(Files.isDirectory(DEVICES.resolve("software")), "needs Linux perf events");
        assertThat(perNanosecond(new EventSource(DEVICES.resolve("software")).encoded("cpu-clock", "config=0", 3)))
                .isBetween(2.0, 3.3);
    }

    @Test
    void theRealCallCountsAnEventFromSysfs() {
        Assumptions.assumeTrue(Files.exists(DEVICES.resolve("msr/events/tsc")), "needs the msr source");
        assertThat(perNanosecond(new EventSource(DEVICES.resolve("msr")).named("tsc", 1)))
                .as("GHz")
                .isBetween(0.5, 7.0);
        assertThatThrownBy(() -> new PerfCounter(new PerfEvent("none", 0x7fff0000, List.of(0L, 0L, 0L), 0, 1)))
                .isInstanceOf(UnavailableException.class);
    }

    @Test
    void aRefusalSaysWhatWouldHelp() {
        assertThat(PerfCounter.refusal(new PerfEvent("e", 0, List.of(), 0, 1), 13))
                .hasMessageContaining("perf_event_paranoid=0")
                .hasMessageContaining("CAP_PERFMON");
    }

    /** The process's own clock stands in for its cache misses, which a virtual machine does not show. */
    @Test
    void theProcesssOwnEventsIncludeThreadsThatStartLater() {
        List<PerfEvent> taskClock =
                List.of(new PerfEvent("task-clock", 1, List.of(1L, 0L, 0L), PerfEvent.THIS_PROCESS, 1));
        Assumptions.assumeTrue(
                catchThrowable(() -> new MemoryCounters(taskClock).close()) == null, "needs perf_event_paranoid <= 2");
        try (MemoryCounters counters = new MemoryCounters(taskClock);
                ThreadTeam team = new ThreadTeam(2, List.of())) {
            assertThat(counters.bytesDuring(() -> team.run(member -> {
                        while (member == 1
                                && ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() < 200_000_000) {
                            Thread.onSpinWait();
                        }
                        LockSupport.parkNanos(member == 0 ? 300_000_000 : 0);
                    })))
                    .isGreaterThan(1.5e8);
        }
    }

    /** As on ARM, where the generic event counts refills of the first level: right from memory, and wrong from the cache. */
    @Test
    void distrustsAnEventThatAlsoCountsAStreamFromTheCache() {
        TrafficMeter firstLevel = _ -> 1024;
        firstLevel.requireAgreement(() -> {}, 1024);
        assertThatThrownBy(() -> firstLevel.requireSilence(() -> {}, 1024)).hasMessageContaining("nearer cache");
        firstLevel.requireSilence(() -> {}, 100 * 1024);
    }
}
