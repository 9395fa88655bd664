package spmvm.support;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Names the processor well enough that results and measurements of different ones are not taken for each other's. */
public final class ProcessorName {
    /** Linux gives no model name on ARM, POWER and RISC-V. These fields identify the core there. */
    private static final List<String> OTHER_FIELDS =
            List.of("Hardware", "Model", "cpu", "uarch", "CPU implementer", "CPU part");

    private static final int MOST_BYTES = 256;

    private ProcessorName() {}

    public static String here() {
        String architecture = System.getProperty("os.arch");
        return SystemFiles.read(Path.of("/proc/cpuinfo"))
                .map(text -> fromCpuInfo(text, architecture))
                .or(ProcessorName::fromSysctl)
                .orElse(architecture);
    }

    static String fromCpuInfo(String text, String architecture) {
        Optional<String> model = SystemFiles.fields(text, "model name").findFirst();
        if (model.isPresent() && SystemFiles.fields(text, "CPU part").findAny().isEmpty()) {
            return model.get();
        }
        List<String> parts = new ArrayList<>(List.of(architecture));
        for (String field : OTHER_FIELDS) {
            Set<String> values = new TreeSet<>(SystemFiles.fields(text, field).toList());
            parts.add(field + " " + String.join("+", values));
        }
        parts.removeIf(part -> part.endsWith(" "));
        return String.join(", ", parts);
    }

    /** macOS. */
    private static Optional<String> fromSysctl() {
        if (!NativeLibrary.LIBC.has("sysctlbyname")) {
            return Optional.empty();
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = arena.allocate(MOST_BYTES + 1);
            MemorySegment length = arena.allocateFrom(JAVA_LONG, MOST_BYTES);
            int status = NativeLibrary.LIBC.call(
                    "sysctlbyname", "machdep.cpu.brand_string", name, length, MemorySegment.NULL, 0L);
            return status == 0 ? Optional.of(name.getString(0)) : Optional.empty();
        }
    }
}
