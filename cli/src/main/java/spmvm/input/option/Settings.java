package spmvm.input.option;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.format.Format;
import spmvm.format.Layout;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;

/**
 * The values of options in a configuration or a record. An option that does not apply, or has not been chosen yet, has
 * none. A name that only a later version knows is kept as text, so that its files still open.
 *
 * @param values what runs
 * @param asked what was asked for, where that differs: another value, {@code auto} or {@code all}
 */
@JsonSerialize(using = SettingsJson.Writing.class)
@JsonDeserialize(using = SettingsJson.Reading.class)
public record Settings(Map<Option<?>, Object> values, Map<Option<?>, Object> asked) {
    public static final Settings NONE = new Settings(Map.of(), Map.of());

    public Settings {
        values = Map.copyOf(values);
        asked = Map.copyOf(asked);
    }

    public <T> @Nullable T get(Option<T> option) {
        Class<T> type = option.values().type();
        return type.isInstance(values.get(option)) ? type.cast(values.get(option)) : null;
    }

    public <T> T getOrDefault(Option<T> option) {
        return Objects.requireNonNullElseGet(get(option), () -> option.parse(option.byDefault()));
    }

    /** The values of an option that holds a list. */
    public <T> List<T> getAll(Option<T> option) {
        return values.get(option) instanceof List<?> all
                ? all.stream().map(option.values().type()::cast).toList()
                : List.of();
    }

    public boolean has(Option<?> option) {
        return values.containsKey(option);
    }

    /** What was asked for, whether or not it differs from the value. */
    public @Nullable Object askedFor(Option<?> option) {
        return asked.getOrDefault(option, values.get(option));
    }

    private static Map<Option<?>, Object> put(Map<Option<?>, Object> map, Option<?> option, @Nullable Object value) {
        Map<Option<?>, Object> changed = new HashMap<>(map);
        changed.compute(option, (_, _) -> value);
        return changed;
    }

    /** Asks for a value, or with null for none. */
    public <T> Settings with(Option<T> option, @Nullable T value) {
        return new Settings(put(values, option, value), put(asked, option, null));
    }

    public Settings without(Option<?> option) {
        return with(option, null);
    }

    /** Notes that the option's value was asked for as {@code word}. */
    public Settings askedAs(Option<?> option, @Nullable Object word) {
        return new Settings(values, put(asked, option, Objects.equals(word, values.get(option)) ? null : word));
    }

    /** Leaves an option to a rule or a trial. */
    public Settings open(Option<?> option) {
        return without(option).askedAs(option, Option.AUTO);
    }

    /** Sets what really runs, and keeps what was asked for. */
    public <T> Settings choosing(Option<T> option, @Nullable T value) {
        Object earlier = askedFor(option);
        return with(option, value).askedAs(option, earlier == null && value != null ? Option.AUTO : earlier);
    }

    /** With the values of {@code others} in place of its own. */
    public Settings overriddenBy(Settings others) {
        Settings kept = only(option -> !others.has(option));
        Map<Option<?>, Object> allValues = new HashMap<>(kept.values);
        Map<Option<?>, Object> allAsked = new HashMap<>(kept.asked);
        allValues.putAll(others.values);
        allAsked.putAll(others.asked);
        return new Settings(allValues, allAsked);
    }

    public Settings only(Predicate<Option<?>> wanted) {
        Map<Option<?>, Object> keptValues = new HashMap<>(values);
        Map<Option<?>, Object> keptAsked = new HashMap<>(asked);
        keptValues.keySet().removeIf(wanted.negate());
        keptAsked.keySet().removeIf(wanted.negate());
        return new Settings(keptValues, keptAsked);
    }

    /** What tells this configuration from any other that could be asked for: no defaults, no hardware, nothing left to a trial. */
    public Settings identity() {
        Map<Option<?>, Object> identity = new HashMap<>();
        for (Option<?> option : Options.OF_RECORD) {
            Object value = option.isAutomatic() ? askedFor(option) : values.get(option);
            boolean counts = value != null
                    && switch (option.mention()) {
                        case ALWAYS -> true;
                        case UNLESS_DEFAULT -> !value.toString().equals(option.byDefault());
                        case NEVER -> false;
                    };
            if (counts) {
                identity.put(option, value);
            }
        }
        return new Settings(identity, Map.of());
    }

    /** The part of the identity that says which product is timed. */
    public Settings work() {
        return identity().only(option -> option.role() == Option.Role.WORK);
    }

    /** A part of a label, and the key of the option that it names. */
    public record Word(String key, String text) {}

    public List<Word> words() {
        Map<Option<?>, Object> identity = identity().values;
        return Options.OF_RECORD.stream()
                .filter(identity::containsKey)
                .map(option -> new Word(option.key(), option.label(requireNonNull(identity.get(option)))))
                .toList();
    }

    /** The identity, for people. */
    public String label() {
        return words().stream().map(Word::text).collect(Collectors.joining(" "));
    }

    public boolean isBaseline() {
        return Boolean.TRUE.equals(get(Options.IS_BASELINE));
    }

    public Operation operation() {
        return getOrDefault(Options.PRECISION).operation(getOrDefault(Options.VECTORS));
    }

    public KernelOptions kernelOptions() {
        KernelOptions options = KernelOptions.defaults()
                .withOperation(operation())
                .with(KernelOptions.EXACT_SYMMETRY, get(Options.SYMMETRY) == SymmetryRule.EXACT)
                .with(KernelOptions.CHANGING_VALUES, get(Options.VALUES) == ValueRule.CHANGING)
                .withAlongRows(getOrDefault(Options.FORMAT).has(Format.Trait.ALONG_ROWS));
        for (Option<?> option : Options.OF_RECORD) {
            options = option.applyTo(options, this);
        }
        return options;
    }

    /** The format with its parameters, for a matrix of this size. */
    public Layout layout(int rows, int cols) {
        return Layout.CRS
                .withFormat(getOrDefault(Options.FORMAT))
                .withShape(getOrDefault(Options.C), getOrDefault(Options.SIGMA))
                .withPermute(getOrDefault(Options.PERMUTE))
                .settled(rows, cols, kernelOptions());
    }
}
