package spmvm.input.option;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import spmvm.cpu.team.Caches;
import spmvm.kernel.Operation;
import spmvm.machine.io.UsageException;

/**
 * What a command line asks for.
 *
 * @param given the words of each option that it names
 * @param cores what {@code --threads all} stands for
 */
public record Request(Map<Option<?>, List<String>> given, int cores) {
    public static final Request DEFAULTS =
            new Request(Map.of(), Runtime.getRuntime().availableProcessors());

    /** Hands the pairs of {@code --choose} to their options. Throws {@link UsageException} for any word that is no value. */
    public static Request of(Map<Option<?>, List<String>> words, int cores) {
        Map<Option<?>, List<String>> given = new HashMap<>(words);
        List<Option<?>> choices = Options.ALL.stream()
                .filter(option -> option.choice().isPresent())
                .toList();
        for (String pair : Objects.requireNonNullElse(given.remove(Options.CHOOSE), List.<String>of())) {
            String[] parts = pair.split("=", 2);
            List<String> keys = choices.stream().map(Option::key).toList();
            String refusal = "--choose: '" + pair + "' is not KEY=VALUE with one of the keys " + Words.list(keys);
            Option<?> option = choices.stream()
                    .filter(each -> parts.length == 2 && each.key().equalsIgnoreCase(parts[0].strip()))
                    .findFirst()
                    .orElseThrow(() -> new UsageException(refusal));
            if (given.put(option, List.of(parts[1])) != null) {
                throw new UsageException("--choose: " + option.key() + " is given twice");
            }
        }
        Request request = new Request(Map.copyOf(given), cores);
        Options.ALL.forEach(request::all);
        return request;
    }

    private List<String> words(Option<?> option) {
        return given.getOrDefault(option, option.byDefault().isEmpty() ? List.of() : List.of(option.byDefault()));
    }

    private static boolean isAuto(Option<?> option, String word) {
        return option.isAutomatic() && word.strip().equalsIgnoreCase(Option.AUTO);
    }

    /** The values that were given, or else the default. {@code auto} is none. */
    public <T> List<T> all(Option<T> option) {
        List<String> words =
                words(option).stream().filter(word -> !isAuto(option, word)).toList();
        return words.isEmpty() && !List.of().equals(given.get(option))
                ? List.of()
                : option.parse(words, new Values.Extent(Integer.MAX_VALUE, cores));
    }

    public <T> Optional<T> find(Option<T> option) {
        return all(option).stream().findFirst();
    }

    /** For an option that has a default. */
    public <T> T get(Option<T> option) {
        return all(option).getFirst();
    }

    /** With other values for an option. Without any, it is as if it had not been given. */
    public Request with(Option<?> option, Object... values) {
        Map<Option<?>, List<String>> changed = new HashMap<>(given);
        changed.put(option, Stream.of(values).map(Object::toString).toList());
        changed.remove(option, List.of());
        return new Request(changed, cores);
    }

    public List<Operation> operations() {
        return all(Options.PRECISION).stream()
                .flatMap(type -> all(Options.VECTORS).stream().map(type::operation))
                .toList();
    }

    /** Every combination of the listed values, for a matrix of {@code rows} rows. */
    public List<Settings> combinations(int rows) {
        List<Settings> combinations = List.of(Settings.NONE);
        for (Option<?> option : Options.IN_SWEEP_ORDER) {
            if ((option.flag().isPresent() || given.containsKey(option))
                    && (option.isAutomatic() || !all(option).isEmpty())) {
                List<UnaryOperator<Settings>> alternatives = alternatives(option, new Values.Extent(rows, cores));
                combinations = combinations.stream()
                        .flatMap(settings -> alternatives.stream().map(each -> each.apply(settings)))
                        .toList();
            }
        }
        return combinations;
    }

    private <T> List<UnaryOperator<Settings>> alternatives(Option<T> option, Values.Extent extent) {
        List<String> words = words(option);
        boolean namesAll = option.values().type() == Integer.class
                && words.stream().anyMatch(word -> Words.canonical(word).endsWith(Option.ALL));
        List<T> all = namesAll ? option.parse(List.of(Option.ALL), extent) : List.of();
        Function<List<String>, Stream<UnaryOperator<Settings>>> asking = some -> option.parse(some, extent).stream()
                .map(value -> settings -> settings.with(option, value)
                        .askedAs(option, all.contains(value) && !option.isAutomatic() ? Option.ALL : value));
        return !option.isAutomatic()
                ? asking.apply(words).toList()
                : words.stream()
                        .flatMap(word -> isAuto(option, word)
                                ? Stream.<UnaryOperator<Settings>>of(settings -> settings.open(option))
                                : asking.apply(List.of(word)))
                        .toList();
    }

    /** The options that shape the figures without being part of a configuration. */
    public Settings method() {
        Map<Option<?>, Object> values = new HashMap<>();
        for (Option<?> option : Options.withRole(Option.Role.METHOD)) {
            boolean isList = option.flag()
                    .filter(flag -> flag.arity() == Option.Arity.LIST)
                    .isPresent();
            values.compute(option, (_, _) -> isList ? all(option) : find(option).orElse(null));
        }
        values.remove(Options.FORKS, 1);
        Caches caches = caches();
        return new Settings(values, Map.of())
                .with(Options.CACHE_BYTES, caches.isKnown() ? caches.bytes() : null)
                .with(Options.CACHE_COUNT, caches.count() > 1 ? caches.count() : null);
    }

    /** The baselines that are plug-ins. No other baseline has a point in its name. */
    public List<String> baselineFiles() {
        return all(Options.BASELINES).stream()
                .filter(word -> word.contains("."))
                .toList();
    }

    public Caches caches() {
        return find(Options.CACHE_SIZE).orElse(Caches.UNKNOWN);
    }

    /** The request that measures one configuration of this run again, with all that its trials chose. */
    public Request repeating(Settings settings, Set<Feature> features) {
        Map<Option<?>, List<String>> words = new HashMap<>(given);
        words.keySet().removeIf(option -> !option.isRepeated() || !option.appliesWith(features));
        Settings identity = settings.identity();
        for (Option<?> option : Options.OF_RECORD) {
            Object value =
                    (option.choice().isPresent() ? settings : identity).values().get(option);
            if (value != null && (option.flag().isPresent() || option.choice().isPresent())) {
                words.put(option, List.of(value.toString()));
            }
        }
        return new Request(words, cores);
    }

    /** The words that give this request on a command line. */
    public List<String> arguments() {
        List<String> arguments = new ArrayList<>();
        List<String> choices = new ArrayList<>();
        for (Option<?> option : Options.ALL.stream().filter(given::containsKey).toList()) {
            List<String> words = words(option);
            if (option.isOnlyAChoice()) {
                choices.add(option.key() + "=" + words.getFirst());
                continue;
            }
            Option.Flag flag = option.flag().orElseThrow();
            if (flag.arity() == Option.Arity.NONE) {
                arguments.addAll(get(option).equals(true) ? List.of(flag.name()) : List.of());
            } else {
                (flag.arity() == Option.Arity.REPEATED ? words : List.of(String.join(",", words)))
                        .forEach(word -> arguments.addAll(withValue(flag, word)));
            }
        }
        if (!choices.isEmpty()) {
            arguments.addAll(List.of(Options.CHOOSE.toString(), String.join(",", choices)));
        }
        return arguments;
    }

    private static List<String> withValue(Option.Flag flag, String value) {
        return value.startsWith("-") ? List.of(flag.name() + "=" + value) : List.of(flag.name(), value);
    }
}
