package spmvm.input.option;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.machine.io.UsageException;

/** One value for each of the macros that {@code --define} names. */
public record Defines(
        @com.fasterxml.jackson.annotation.JsonValue Map<String, String> macros) {
    public static final Defines NONE = new Defines(Map.of());

    private static final Pattern DEFINITION = Pattern.compile("([A-Za-z_]\\w*)=([\\w.+-]+(?:,[\\w.+-]+)*)");

    @com.fasterxml.jackson.annotation.JsonCreator(mode = com.fasterxml.jackson.annotation.JsonCreator.Mode.DELEGATING)
    public Defines {
        macros = Collections.unmodifiableMap(new TreeMap<>(macros));
    }

    /** Every combination of the listed values. Throws {@link UsageException} for a word that is not {@code NAME=LIST}. */
    static List<Defines> combinations(String flag, List<String> words) {
        List<Defines> all = List.of(NONE);
        for (String word : words.stream()
                .flatMap(each -> Stream.of(each.strip().split("\\s+")))
                .toList()) {
            Matcher definition = DEFINITION.matcher(word);
            if (!definition.matches()) {
                throw new UsageException(flag + " takes NAME=LIST, such as UNROLL=2,4,8, not '" + word + "'");
            }
            String name = definition.group(1);
            if (name.matches("SPMVM_(REAL|VECTORS|C|T)")) {
                throw new UsageException(flag + ": " + name + " is set by spmvm itself");
            }
            if (all.getFirst().macros.containsKey(name)) {
                throw new UsageException(flag + ": " + name + " is given twice");
            }
            List<String> values = Stream.of(definition.group(2).split(","))
                    .flatMap(value -> expand(flag, value))
                    .distinct()
                    .toList();
            all = all.stream()
                    .flatMap(before -> values.stream().map(value -> before.with(name, value)))
                    .toList();
        }
        return all;
    }

    private static Stream<String> expand(String flag, String value) {
        return value.matches("\\d+\\.\\.\\d+")
                ? new IntegerList(flag, List.of(value), Integer.MAX_VALUE)
                        .values(Integer.MAX_VALUE).stream().map(String::valueOf)
                : Stream.of(value);
    }

    public Defines with(String name, String value) {
        Map<String, String> more = new HashMap<>(macros);
        more.put(name, value);
        return new Defines(more);
    }

    public Defines only(Predicate<String> names) {
        Map<String, String> kept = new HashMap<>(macros);
        kept.keySet().removeIf(names.negate());
        return new Defines(kept);
    }

    /** Each macro as {@code NAME=VALUE}. */
    public Stream<String> definitions() {
        return macros.entrySet().stream().map(macro -> macro.getKey() + "=" + macro.getValue());
    }

    @Override
    public String toString() {
        return definitions().collect(Collectors.joining(" "));
    }
}
