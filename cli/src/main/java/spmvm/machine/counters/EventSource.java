package spmvm.machine.counters;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import spmvm.support.Sizes;
import spmvm.support.SystemFiles;

/** One folder of {@code /sys/bus/event_source/devices}. Malformed content throws {@link IllegalArgumentException}. */
record EventSource(Path folder) {
    private static final List<String> CONFIG_FIELDS = List.of("config", "config1", "config2");

    String name() {
        return folder.getFileName().toString();
    }

    /** The names of its events that match a regular expression. */
    List<String> eventNames(String pattern) {
        return SystemFiles.list(folder.resolve("events"), pattern).stream()
                .map(file -> file.getFileName().toString())
                .toList();
    }

    /** A named event, once for each CPU of the source's mask. Its scale is in bytes if its unit is a size. */
    List<PerfEvent> named(String event, double defaultScale) {
        double unit = SystemFiles.read(folder.resolve("events/" + event + ".unit"))
                .map(size -> Sizes.parse("1" + size))
                .orElse(1L);
        double scale = SystemFiles.read(folder.resolve("events/" + event + ".scale"))
                .map(text -> Double.parseDouble(text) * unit)
                .orElse(defaultScale);
        return encoded(event, text("events/" + event), scale);
    }

    /** An event given by terms such as {@code event=0x04,umask=0x03}, once for each CPU of the source's mask. */
    List<PerfEvent> encoded(String event, String terms, double scale) {
        long[] configs = new long[CONFIG_FIELDS.size()];
        for (String term : terms.split(",", -1)) {
            String[] keyAndValue = term.strip().split("=", 2);
            long value = keyAndValue.length == 1 ? 1 : Long.decode(keyAndValue[1]);
            String[] format = (CONFIG_FIELDS.contains(keyAndValue[0])
                            ? keyAndValue[0] + ":0-63"
                            : text("format/" + keyAndValue[0]))
                    .split(":", 2);
            int field = CONFIG_FIELDS.indexOf(format[0]);
            if (field < 0 || format.length < 2) {
                throw new IllegalArgumentException(name() + " has an unknown format for " + keyAndValue[0]);
            }
            for (int bit : SystemFiles.expandList(format[1])) {
                configs[field] |= (value & 1) << bit;
                value >>>= 1;
            }
        }
        int type = Integer.parseInt(text("type"));
        List<Long> words = Arrays.stream(configs).boxed().toList();
        List<Integer> cpus = SystemFiles.expandList(
                SystemFiles.read(folder.resolve("cpumask")).orElse("0"));
        return cpus.stream()
                .map(cpu -> new PerfEvent(name() + "/" + event, type, words, cpu, scale))
                .toList();
    }

    private String text(String file) {
        return SystemFiles.read(folder.resolve(file))
                .orElseThrow(() -> new IllegalArgumentException(name() + " lacks " + file));
    }
}
