package spmvm.results.report;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.input.option.ValueType;
import spmvm.machine.io.Text;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/**
 * What could still be tried on a matrix. Nothing is advised that its fastest record's format cannot take, or that the
 * results already show to be slower.
 *
 * @param others all measured records of the matrix
 * @param tuned whether the tuner has already searched formats, C and σ
 */
record Advice(Result best, List<Result> others, boolean tuned) {
    /** Something to try, in words, and the command that tries it where there is one. */
    record Step(String words, Optional<String> command) {
        static Optional<Step> of(String words) {
            return Optional.of(new Step(words, Optional.empty()));
        }
    }

    private static final int STEP = 4;

    /** The request that measures the fastest record again. Trials are left open, since they may choose otherwise after a change. */
    private Request again() {
        Request request = Request.DEFAULTS.with(
                Options.BASELINES, best.method().baselines().toArray());
        for (Map.Entry<Option<?>, Object> given :
                best.settings().identity().values().entrySet()) {
            Option<?> option = given.getKey();
            boolean isOfPlugin = best.settings().has(Options.PLUGIN) && option.role() != Option.Role.WORK;
            request = option.flag().isPresent() && !isOfPlugin ? request.with(option, given.getValue()) : request;
        }
        return best.matrix().randomValues() == null ? request : request.with(Options.RANDOM_VALUES, true);
    }

    private String command(String name, Request request) {
        List<String> source = MatrixInfo.argumentsFor(best.matrix().source());
        return Lists.concat(
                        List.of("spmvm", name),
                        source,
                        request.arguments(),
                        isLocal() ? List.<String>of() : List.of(Options.MPI.toString()))
                .stream()
                .map(Text::shellWord)
                .collect(Collectors.joining(" "));
    }

    /** Measures the fastest record again with these values of an option. */
    Optional<Step> trying(String words, Option<?> option, Object... values) {
        return Optional.of(new Step(words, Optional.of(command("bench", again().with(option, values)))));
    }

    Optional<Format> format() {
        return Optional.ofNullable(best.settings().get(Options.FORMAT));
    }

    private boolean isLocal() {
        return best.settings().get(Options.RANKS) == null;
    }

    private <T> boolean isTried(Option<T> setting, T value) {
        return others.stream().anyMatch(other -> value.equals(other.settings().get(setting)));
    }

    /** Whether the same configuration was measured with a value on that side of the fastest's. */
    private boolean isTriedTowards(Option<Integer> setting, int own, int direction) {
        Settings rest = best.settings().identity().with(setting, null);
        return others.stream()
                .filter(other -> other.settings().identity().with(setting, null).equals(rest))
                .anyMatch(other -> Integer.signum(
                                Objects.requireNonNullElse(other.settings().get(setting), own) - own)
                        == direction);
    }

    /** Advises a larger C or σ if the direction is 1, and a smaller one if it is −1. */
    Optional<Step> towards(Option<Integer> setting, int direction) {
        Function<Format, Format.Parameter> parameter = setting.equals(Options.C) ? Format::chunkHeight : Format::sigma;
        Integer own = best.settings().get(setting);
        boolean open = !tuned
                && own != null
                && format().filter(Format::sortsRows).map(parameter).equals(Optional.of(Format.Parameter.ASKED))
                && (direction > 0
                        ? own < Objects.requireNonNullElse(best.matrix().rows(), 0)
                        : own > 1)
                && !isTriedTowards(setting, own, direction);
        if (!open || own == null) {
            return Optional.empty();
        }
        Object[] values = IntStream.range(0, 3)
                .mapToObj(steps ->
                        Math.clamp(Math.round(own * Math.pow(STEP, direction * steps)), 1, Integer.MAX_VALUE))
                .distinct()
                .toArray();
        return trying("a " + (direction > 0 ? "larger " : "smaller ") + setting, setting, values);
    }

    Optional<Step> packing() {
        boolean complex = ValueType.COMPLEX.equals(best.settings().get(Options.PRECISION));
        if (tuned || best.threads() == null || complex || isTried(Options.FORMAT, Formats.SELL_PACKED)) {
            return Optional.empty();
        }
        return trying(
                "--format " + Formats.SELL_PACKED, Options.FORMAT, format().orElse(Formats.CRS), Formats.SELL_PACKED);
    }

    Optional<Step> reordering() {
        boolean isSquare = Objects.equals(best.matrix().rows(), best.matrix().cols());
        if (!isLocal() || !isSquare || others.stream().anyMatch(other -> other.reordering() != null)) {
            return Optional.empty();
        }
        return trying("--reorder rcm", Options.REORDER, Reorder.NONE, Reorder.RCM);
    }

    Optional<Step> singlePrecision() {
        if (best.settings().get(Options.PRECISION) != ValueType.DOUBLE
                || isTried(Options.PRECISION, ValueType.SINGLE)) {
            return Optional.empty();
        }
        return trying("--precision single", Options.PRECISION, ValueType.DOUBLE, ValueType.SINGLE);
    }

    Optional<Step> tuning() {
        Request request = again();
        for (Option<?> option : Options.ALL) {
            request = option.belongsTo(Option.Command.TUNE) ? request : request.with(option);
        }
        // The tuner takes a C and a σ only for a baseline that is a format.
        if (best.method().baselines().stream()
                .flatMap(name -> Formats.named(name).stream())
                .allMatch(Formats.CRS::equals)) {
            request = request.with(Options.C).with(Options.SIGMA);
        }
        return tuned || !isLocal()
                ? Optional.empty()
                : Optional.of(new Step("spmvm tune", Optional.of(command("tune", request))));
    }

    Optional<Step> probing() {
        boolean canProbe =
                format().filter(own -> !own.has(Format.Trait.SYMMETRIC)).isPresent();
        return canProbe && !best.method().options().getOrDefault(Options.PROBE_X)
                ? trying("--probe-x", Options.PROBE_X, true)
                : Optional.empty();
    }
}
