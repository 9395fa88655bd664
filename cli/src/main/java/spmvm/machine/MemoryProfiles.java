package spmvm.machine;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import spmvm.cpu.CpuBackend;
import spmvm.io.AtomicFile;
import spmvm.io.InputException;
import spmvm.io.Terminal;
import spmvm.io.UserCache;
import spmvm.kernel.MemoryStreams;
import spmvm.measure.Consensus;
import spmvm.opencl.DeviceInfo;
import spmvm.opencl.OpenClBackend;
import spmvm.result.Json;
import spmvm.result.MachineInfo;
import spmvm.support.Heap;

/** Memory profiles by machine and thread count or device: from the user's cache if it has a sound one, else measured. */
public final class MemoryProfiles {
    /** A cache file. The checksum, over the profile's JSON, catches damage that still parses. */
    record Stored(int version, String key, String checksum, MemoryProfile profile) {}

    private static final int VERSION = 1;

    private final Path folder;
    private final MachineInfo machine;
    private final boolean refresh;
    private final Terminal terminal;
    private final Map<String, MemoryProfile> known = new HashMap<>();

    public MemoryProfiles(MachineInfo machine, boolean refresh, Terminal terminal) {
        folder = UserCache.folder().resolve("bandwidth");
        this.machine = machine;
        this.refresh = refresh;
        this.terminal = terminal;
    }

    public MemoryProfile of(CpuBackend cpu, int threads) {
        return obtain(
                threads + (threads == 1 ? " thread" : " threads"),
                " on CPUs " + Host.teamCpus(threads) + ", " + machine.vectorBits() + "-bit vectors",
                Consensus.ALONE,
                () -> {
                    long reported = Host.reportedCacheBytes(Host.teamCpus(threads));
                    System.gc();
                    long top = BandwidthLadder.topBytes(reported, Heap.free() * 3 / 4);
                    try (MemoryStreams streams = cpu.openStreams(top, threads)) {
                        return BandwidthLadder.measure(streams, top, reported);
                    }
                });
    }

    public MemoryProfile of(OpenClBackend backend) {
        DeviceInfo device = backend.info();
        return obtain(
                device.name(),
                ", driver " + device.driver() + ", " + device.computeUnits() + " units",
                Consensus.ALONE,
                () -> {
                    long top = BandwidthLadder.topBytes(
                            device.cacheBytes(), Math.min(device.maxBufferBytes(), device.memoryBytes() / 2));
                    try (MemoryStreams streams = backend.openStreams(top)) {
                        return BandwidthLadder.measure(streams, top, device.cacheBytes());
                    }
                });
    }

    /** Processes that measure together use their caches only if all have one. */
    public MemoryProfile obtain(
            String subject, String details, Consensus consensus, Supplier<MemoryProfile> measurement) {
        String key = machine.cpu() + ", " + Math.round(Objects.requireNonNullElse(machine.memoryBytes(), 0L) / 0x1p30)
                + " GiB: " + subject + details;
        return known.computeIfAbsent(key, _ -> {
            Path file = folder.resolve(checksum(key) + ".json");
            Optional<MemoryProfile> kept = refresh ? Optional.empty() : load(file, key);
            if (consensus.all(kept.isPresent())) {
                return kept.orElseThrow();
            }
            terminal.say("measuring the memory bandwidth of " + subject + "; later runs reuse it");
            return save(file, key, measurement.get());
        });
    }

    private static Optional<MemoryProfile> load(Path file, String key) {
        try {
            Stored stored = Json.read(Files.readAllBytes(file), Stored.class);
            boolean sound = stored.version() == VERSION
                    && key.equals(stored.key())
                    && checksum(Json.compact(stored.profile())).equals(stored.checksum());
            return sound && stored.profile().seemsSound() ? Optional.of(stored.profile()) : Optional.empty();
        } catch (IOException absentOrDamaged) {
            return Optional.empty();
        }
    }

    private MemoryProfile save(Path file, String key, MemoryProfile profile) {
        try {
            Files.createDirectories(folder);
            AtomicFile.write(
                    file,
                    target -> Files.writeString(
                            target, Json.pretty(new Stored(VERSION, key, checksum(Json.compact(profile)), profile))));
        } catch (IOException failure) {
            terminal.warn("cannot keep the bandwidth in " + folder + ": " + InputException.describe(failure)
                    + "; set SPMVM_CACHE_DIR");
        }
        return profile;
    }

    private static String checksum(String text) {
        CRC32 crc = new CRC32();
        crc.update(text.getBytes(UTF_8));
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}
