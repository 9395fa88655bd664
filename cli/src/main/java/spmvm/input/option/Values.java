package spmvm.input.option;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import spmvm.cpu.team.Caches;
import spmvm.kernel.Choices;
import spmvm.machine.io.UsageException;

/**
 * The values that an option takes, and how words become these.
 *
 * @param constants all values, if they have names
 */
public record Values<T>(Class<T> type, List<T> constants, Parser<T> parser) {
    /** What the word {@code all} stands for. */
    public record Extent(int rows, int cores) {}

    /** Throws {@link UsageException}, which names the flag, for a word that is no value. */
    @FunctionalInterface
    public interface Parser<T> {
        List<T> parse(String flag, List<String> words, Extent extent);
    }

    static final Values<String> TEXT = ofEach(String.class, (_, word) -> word);
    static final Values<Path> PATH = ofEach(Path.class, (_, word) -> Path.of(word));
    static final Values<Boolean> YES_OR_NO = ofEach(Boolean.class, Values::yesOrNo);
    static final Values<Double> POSITIVE = ofEach(Double.class, Values::positive);
    static final Values<Caches> CACHES = ofEach(Caches.class, Values::caches);
    static final Values<Long> BYTES = ofEach(Long.class, (_, word) -> Long.valueOf(word));

    /** Names from a register that lies above this table, and checks them itself. */
    static final Values<String> NAMES = ofEach(String.class, (_, word) -> Words.canonical(word));

    /** Such names, or files, whose spelling matters. */
    static final Values<String> NAMES_OR_FILES =
            ofEach(String.class, (_, word) -> word.contains(".") ? word.strip() : Words.canonical(word));

    static final Values<Defines> DEFINES =
            new Values<>(Defines.class, List.of(), (flag, words, _) -> Defines.combinations(flag, words));

    /** From the row count on, all values sort or cut alike, so only the smallest of those is kept. */
    static final Values<Integer> ROW_COUNTS = new Values<>(Integer.class, List.of(), (flag, words, extent) -> {
        List<Integer> all = new IntegerList(flag, words, Integer.MAX_VALUE).values(extent.rows());
        int last = all.stream()
                .filter(count -> count >= extent.rows())
                .min(Integer::compare)
                .orElse(Integer.MAX_VALUE);
        return all.stream().filter(count -> count <= last).toList();
    });

    private static <T> Values<T> ofEach(Class<T> type, BiFunction<String, String, T> parser) {
        Parser<T> each = (flag, words, _) ->
                words.stream().map(word -> parser.apply(flag, word)).distinct().toList();
        return new Values<>(type, List.of(), each);
    }

    static <T> Values<T> among(Class<T> type, List<T> constants) {
        return new Values<>(type, constants, (flag, words, _) -> Words.among(flag, words, constants));
    }

    static <T extends Enum<T>> Values<T> among(Class<T> type) {
        return among(type, List.of(type.getEnumConstants()));
    }

    /** The word {@code none} adds no value. */
    Values<T> orNone() {
        return new Values<>(type, constants, (flag, words, extent) -> {
            List<String> others = words.stream()
                    .filter(word -> !Words.canonical(word).equals("none"))
                    .toList();
            return others.isEmpty() ? List.of() : parser.parse(flag, others, extent);
        });
    }

    static Values<Integer> upTo(int limit) {
        return upTo(limit, _ -> limit);
    }

    static Values<Integer> upTo(int limit, ToIntFunction<Extent> all) {
        Parser<Integer> list =
                (flag, words, extent) -> new IntegerList(flag, words, limit).values(all.applyAsInt(extent));
        return new Values<>(Integer.class, List.of(), list);
    }

    static Values<Integer> zeroTo(int limit) {
        Parser<Integer> list = (flag, words, _) -> words.stream()
                .flatMap(word -> word.strip().equals("0")
                        ? Stream.of(0)
                        : new IntegerList(flag, List.of(word), limit).values(limit).stream())
                .toList();
        return new Values<>(Integer.class, List.of(), list);
    }

    private static Optional<Integer> asInt(String word) {
        return Optional.of(word.strip())
                .filter(digits -> digits.matches("\\+?\\d{1,10}") && Long.parseLong(digits) <= Integer.MAX_VALUE)
                .map(Integer::valueOf);
    }

    static Values<Integer> wholeNumber(Predicate<Integer> allows, String expected) {
        return ofEach(
                Integer.class,
                (flag, word) -> asInt(word)
                        .filter(allows)
                        .orElseThrow(() -> new UsageException(flag + " takes " + expected + ", not '" + word + "'")));
    }

    static <T> Values<T> of(Choices.Key<T> choice) {
        return ofEach(choice.type(), (flag, word) -> {
            Object value = choice.type() == Boolean.class
                    ? yesOrNo(flag, word)
                    : asInt(word).<Object>map(number -> number).orElse(word);
            if (!choice.type().isInstance(value)
                    || !choice.allows().test(choice.type().cast(value))) {
                throw new UsageException(flag + " cannot be '" + word + "'; it is " + choice.help());
            }
            return choice.type().cast(value);
        });
    }

    private static boolean yesOrNo(String flag, String word) {
        return List.of("yes", "true")
                .contains(Words.among(flag, List.of(word), List.of("yes", "no", "true", "false"))
                        .getFirst());
    }

    private static double positive(String flag, String word) {
        double value;
        try {
            value = Double.parseDouble(word);
        } catch (NumberFormatException malformed) {
            value = Double.NaN;
        }
        if (!(value > 0) || Double.isInfinite(value)) {
            throw new UsageException(flag + " must be a positive number, not " + word);
        }
        return value;
    }

    private static Caches caches(String flag, String word) {
        Caches caches;
        try {
            caches = Caches.parse(word);
        } catch (IllegalArgumentException malformed) {
            throw new UsageException(flag + ": " + malformed.getMessage());
        }
        if (caches.bytesEach() < 1024) {
            throw new UsageException(flag + " must be at least 1K; a size needs its unit, as in 32M");
        }
        return caches;
    }
}
