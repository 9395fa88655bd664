package spmvm.bench.backend;

import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import spmvm.format.Format;
import spmvm.input.option.Feature;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Settings;
import spmvm.kernel.Choices;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;

/** One thing to measure: a back end, with what was asked of it and what has been chosen so far. */
public record Configuration(Provider backend, Settings settings) {
    public static Configuration on(Provider backend, Settings settings) {
        return new Configuration(backend, backend.identify(settings))
                .with(Options.BACKEND, backend.name())
                .with(Options.IS_BASELINE, false);
    }

    static Configuration of(Baseline baseline, Settings settings) {
        return on(baseline.backend(), settings)
                .with(Options.BACKEND, baseline.name())
                .with(Options.IS_BASELINE, true)
                .with(Options.FORMAT, baseline.format());
    }

    /** That of its back end, or of a baseline the word that was given. */
    public String name() {
        return settings.getOrDefault(Options.BACKEND);
    }

    public boolean isBaseline() {
        return settings.isBaseline();
    }

    public <T> Configuration with(Option<T> option, T value) {
        return new Configuration(backend, settings.with(option, value));
    }

    public Configuration askedAs(Option<?> option, String word) {
        return new Configuration(backend, settings.askedAs(option, word));
    }

    public Format format() {
        return settings.getOrDefault(Options.FORMAT);
    }

    public Reorder numbering() {
        return settings.getOrDefault(Options.REORDER);
    }

    public Operation operation() {
        return settings.operation();
    }

    /** A device starts its work-groups in order, which the model treats as one thread. */
    public int threads() {
        return Objects.requireNonNullElse(settings.get(Options.THREADS), 1);
    }

    public Set<Feature> features() {
        return backend.features(format());
    }

    /** Fits it to a matrix of this size. What does not apply is dropped, and what was not given gets its default. */
    public Configuration settled(int rows, int cols) {
        Settings settled = settings;
        for (Option<?> option : Options.OF_RECORD) {
            settled = settle(settled, option, features());
        }
        if (!backend.offers(settled.getOrDefault(Options.VARIANT))) {
            settled = settled.choosing(Options.VARIANT, Variant.AUTO);
        }
        settled = fix(settled, Options.C, format().chunkHeight(), rows);
        settled = fix(settled, Options.SIGMA, format().sigma(), rows);
        return new Configuration(
                backend,
                format().sortsRows()
                        ? settled.choosing(
                                Options.PERMUTE, settled.layout(rows, cols).permute())
                        : settled.without(Options.PERMUTE));
    }

    private static <T> Settings settle(Settings settings, Option<T> option, Set<Feature> features) {
        if (!option.appliesWith(features)) {
            return settings.without(option);
        }
        if (option.flag().isEmpty()
                || option.byDefault().isEmpty()
                || (settings.has(option) && option.hasEffectWith(features))) {
            return settings;
        }
        if (option.isAutomatic()) {
            return settings.open(option);
        }
        T byDefault = option.parse(option.byDefault());
        return settings.has(option) ? settings.choosing(option, byDefault) : settings.with(option, byDefault);
    }

    private static Settings fix(Settings settings, Option<Integer> option, Format.Parameter parameter, int rows) {
        return switch (parameter) {
            case NONE -> settings.without(option);
            case ASKED -> settings;
            case ONE -> settings.with(option, 1);
            case ALL_ROWS -> settings.with(option, Math.max(1, rows)).askedAs(option, Option.ALL);
        };
    }

    /** Applies the paper's ζ rule if the schedule is open. Stealing replaces its guided schedule, which loses the pages' placement. */
    public Configuration scheduled(double zeta, BooleanSupplier fitsCache) {
        if (settings.has(Options.SCHEDULE) || !Options.SCHEDULE.appliesWith(features())) {
            return this;
        }
        // Asking for the cache may take a measurement, so that comes last.
        boolean steals = Options.SCHEDULE.hasEffectWith(features())
                && Schedule.choose(zeta, false) != Schedule.STATIC
                && !fitsCache.getAsBoolean();
        return new Configuration(
                backend, settings.choosing(Options.SCHEDULE, steals ? Schedule.STEALING : Schedule.STATIC));
    }

    /** With what its kernel chose, so that preparing it again gives the same kernel. */
    public Configuration chosen(Choices choices) {
        Settings chosen = settings;
        for (Option<?> option : Options.OF_RECORD) {
            chosen = choose(chosen, option, choices);
        }
        return new Configuration(backend, chosen);
    }

    private <T> Settings choose(Settings earlier, Option<T> option, Choices choices) {
        if (option.choice().isEmpty() || !(option.isOnlyAChoice() || option.appliesWith(features()))) {
            return earlier;
        }
        return earlier.choosing(option, choices.get(option.choice().get()).orElse(null));
    }
}
