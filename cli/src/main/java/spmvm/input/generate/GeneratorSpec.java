package spmvm.input.generate;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import spmvm.machine.io.UsageException;

/** The text {@code gen:NAME:key=value,...}, checked against what the generator takes. */
final class GeneratorSpec {
    /** What the entries are. */
    enum Values {
        /** Uniform between −1 and 1. */
        RANDOM,
        /** −1, and the row's length on the diagonal: a stencil is then positive definite. */
        CONSTANT,
        ONES
    }

    private record Setting(String key, String value) {}

    private final String text;
    private final Generator generator;
    /** The user's settings, then the defaults. */
    private final List<Setting> settings = new ArrayList<>();

    GeneratorSpec(String text) {
        this.text = text;
        String[] parts = text.split(":", 3);
        generator = Arrays.stream(Generator.values())
                .filter(known -> known.toString().equalsIgnoreCase(parts[1]))
                .findFirst()
                .orElseThrow(
                        () -> error("there is no such generator; choose from " + Arrays.toString(Generator.values())));
        List<Setting> defaults = parse(generator.defaults() + ",seed=1,values=random");
        for (Setting given : parse(parts.length > 2 ? parts[2] : "")) {
            if (find(defaults, given.key()).isEmpty()) {
                throw error(generator + " has no parameter '" + given.key() + "'; it takes "
                        + defaults.stream().map(Setting::key).toList());
            }
            if (find(settings, given.key()).isPresent()) {
                throw error(given.key() + " is given twice");
            }
            settings.add(given);
        }
        settings.addAll(defaults);
    }

    private List<Setting> parse(String list) {
        return Arrays.stream(list.split("[,:]"))
                .filter(item -> !item.isBlank())
                .map(item -> {
                    String[] pair = item.split("=", 2);
                    if (pair.length != 2) {
                        throw error("'" + item + "' is not of the form key=value");
                    }
                    return new Setting(pair[0].strip(), pair[1].strip());
                })
                .toList();
    }

    private static Optional<String> find(List<Setting> among, String key) {
        return among.stream()
                .filter(setting -> setting.key().equalsIgnoreCase(key))
                .map(Setting::value)
                .findFirst();
    }

    Generator generator() {
        return generator;
    }

    int size(String key) {
        String value = find(settings, key).orElseThrow();
        if (value.equals("n") && !key.equals("n")) {
            return size("n");
        }
        long size = whole(key);
        if (size < 1) {
            throw error(key + " must be positive, not " + value);
        }
        return (int) Math.min(size, Integer.MAX_VALUE);
    }

    long seed() {
        return whole("seed");
    }

    private long whole(String key) {
        String value = find(settings, key).orElseThrow();
        try {
            return new BigDecimal(value).longValueExact();
        } catch (NumberFormatException | ArithmeticException malformed) {
            throw error(key + " must be a whole number, not '" + value + "'");
        }
    }

    Values values() {
        String value = find(settings, "values").orElseThrow();
        return Arrays.stream(Values.values())
                .filter(kind -> kind.name().equalsIgnoreCase(value))
                .findFirst()
                .orElseThrow(() -> error("values must be random, constant or ones, not '" + value + "'"));
    }

    private UsageException error(String cause) {
        return new UsageException(text + ": " + cause);
    }
}
