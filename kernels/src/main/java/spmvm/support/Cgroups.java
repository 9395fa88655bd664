package spmvm.support;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The memory limits of Linux's control groups, of either version, on a process's own group and on all above it.
 *
 * @param mount a folder laid out as {@code /sys/fs/cgroup}
 * @param membership as in {@code /proc/self/cgroup}
 */
record Cgroups(Path mount, String membership) {

    static final Cgroups HERE = new Cgroups(
            Path.of("/sys/fs/cgroup"),
            SystemFiles.read(Path.of("/proc/self/cgroup")).orElse(""));

    /** Version 1 writes "no limit" as a number near 2⁶³. */
    private static final long NO_LIMIT = 1L << 60;

    /** A limit, and what the processes under it use that the system cannot take back. */
    record Limit(long bytes, long used) {}

    private record Version(String limitFile, String usageFile, String fileCache) {
        static final Version ONE =
                new Version("memory.limit_in_bytes", "memory.usage_in_bytes", "total_(in)?active_file");
        static final Version TWO = new Version("memory.max", "memory.current", "(in)?active_file|slab_reclaimable");
    }

    List<Limit> limits() {
        return membership
                .lines()
                .map(line -> line.split(":", 3))
                .filter(fields -> fields.length == 3)
                .flatMap(fields -> fields[1].isEmpty()
                        ? limits(mount, fields[2], Version.TWO)
                        : List.of(fields[1].split(",", -1)).contains("memory")
                                ? limits(mount.resolve("memory"), fields[2], Version.ONE)
                                : Stream.empty())
                .toList();
    }

    /** A container sees its own group as the root, and the folders of the path are then missing. */
    private static Stream<Limit> limits(Path root, String group, Version version) {
        return Stream.iterate(
                        Path.of(root.toString(), group).normalize(),
                        folder -> folder != null && folder.startsWith(root),
                        Path::getParent)
                .flatMap(folder ->
                        number(folder.resolve(version.limitFile())).filter(limit -> limit < NO_LIMIT).stream()
                                .map(limit -> new Limit(
                                        limit,
                                        number(folder.resolve(version.usageFile()))
                                                        .orElse(0L)
                                                - SystemFiles.sum(folder.resolve("memory.stat"), version.fileCache())
                                                        .orElse(0L))));
    }

    private static Optional<Long> number(Path file) {
        return SystemFiles.read(file).filter(text -> text.matches("\\d{1,18}")).map(Long::valueOf);
    }
}
