package spmvm.input;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import spmvm.machine.io.UsageException;

/** What {@code --read} says of the files. */
public record ReadOptions(Map<ReadKey, String> given) {
    public static final ReadOptions NONE = new ReadOptions(Map.of());

    /** Throws {@link UsageException} unless each setting is {@code KEY=VALUE} of a known key. A bare key means yes. */
    public static ReadOptions parse(List<String> settings, List<ReadKey> known) {
        Map<ReadKey, String> given = new HashMap<>();
        for (String setting : settings) {
            String[] parts = setting.strip().split("=", 2);
            ReadKey key = known.stream()
                    .filter(candidate -> candidate.name().equals(parts[0]))
                    .findFirst()
                    .orElseThrow(() -> new UsageException("--read has no key '" + parts[0] + "'; its keys are "
                            + known.stream().map(ReadKey::name).collect(Collectors.joining(", "))));
            String value = parts.length > 1 ? parts[1] : "yes";
            if (!value.matches(key.pattern())) {
                throw new UsageException("--read takes " + key.name() + "=" + key.values() + ", not '" + setting + "'");
            }
            if (given.put(key, value) != null) {
                throw new UsageException("--read sets " + key.name() + " twice");
            }
        }
        return new ReadOptions(given);
    }

    public Optional<String> get(ReadKey key) {
        return Optional.ofNullable(given.get(key));
    }

    public Optional<Boolean> isOn(ReadKey key) {
        return get(key).map(value -> value.equals("yes") || value.equals("true"));
    }

    /** As a command line has them, in one order however they were given. */
    public List<String> arguments() {
        Set<String> settings = new TreeSet<>();
        given.forEach((key, value) -> settings.add(key.name() + "=" + value));

        return given.isEmpty() ? List.of() : List.of("--read", String.join(",", settings));
    }
}
