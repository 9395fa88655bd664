package spmvm.bench.tune;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Providers;
import spmvm.bench.backend.SweepPlan;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SellLayout;
import spmvm.testing.Components;

/** The search on a track whose speeds and times are made up. */
class SearchTest {

    private double clock;

    private final class FakeTrack implements Track {
        final List<Configuration> raced = new ArrayList<>();
        private final ToDoubleFunction<Configuration> speed;
        private final double comparisonSeconds;
        private Configuration leader;

        FakeTrack(double comparisonSeconds, ToDoubleFunction<Configuration> speed) {
            this.speed = speed;
            this.comparisonSeconds = comparisonSeconds;
        }

        @Override
        public Optional<Configuration> leader() {
            return Optional.ofNullable(leader);
        }

        @Override
        public OptionalDouble challenge(Configuration configuration) {
            clock += comparisonSeconds;
            raced.add(configuration);
            double ratio = leader == null ? 1 : speed.applyAsDouble(configuration) / speed.applyAsDouble(leader);
            leader = leader == null || ratio > 1 ? configuration : leader;
            return ratio == 0 ? OptionalDouble.empty() : OptionalDouble.of(ratio);
        }
    }

    private static SearchSpace space(boolean symmetric, ToDoubleBiFunction<Integer, Integer> beta) {
        return space(
                new SearchSpace.Facts(
                        1_000_000,
                        1_000_000,
                        symmetric,
                        symmetric,
                        _ -> new Device.Shape(4, 32, List.of(Variant.AUTO, Variant.GATHER)),
                        beta),
                "cpu");
    }

    private static SearchSpace space(SearchSpace.Facts facts, Object... backends) {
        return space(facts, List.of(Reorder.NONE), backends);
    }

    private static SearchSpace space(SearchSpace.Facts facts, List<Reorder> numberings, Object... backends) {
        return SearchSpace.of(
                SweepPlan.of(Request.DEFAULTS.with(Options.BACKEND, backends).with(Options.THREADS, 2)),
                facts,
                numberings);
    }

    private static SearchSpace.Facts facts(Device.Shape device) {
        return new SearchSpace.Facts(1_000_000, 1_000_000, false, false, _ -> device, (_, _) -> 1);
    }

    private Search search(SearchSpace space, Track track, double budget) {
        return new Search(space, track, () -> clock, budget, _ -> {});
    }

    @Property(seed = "3", tries = 60)
    void theLikelyWinnerRunsFirstAndTheWinnerIsTheFastestOfAllThatRan(
            @ForAll long seed, @ForAll @IntRange(min = 2, max = 40) int budget) {
        clock = 0;
        ToDoubleFunction<Configuration> speed =
                each -> 1 + new SplittableRandom(seed + each.settings().label().hashCode()).nextDouble();
        FakeTrack track = new FakeTrack(0.5, speed);
        search(space(true, (_, _) -> 1), track, budget).run();
        assertThat(track.raced).extracting(each -> each.format().name()).startsWith("sell-symmetric", "crs");
        assertThat(track.raced).doesNotHaveDuplicates();
        assertThat(speed.applyAsDouble(track.leader().orElseThrow()))
                .isEqualTo(track.raced.stream().mapToDouble(speed).max().orElseThrow());
        assertThat(clock).isLessThanOrEqualTo(budget);
    }

    @Test
    void itClimbsFromASeedToTheBestShapeScheduleAndKernel() {
        FakeTrack track = new FakeTrack(
                0.1,
                each -> !each.format().equals(Formats.SELL)
                        ? 1.5
                        : 2
                                + (each.settings().get(Options.C) == 16 ? 0.1 : 0)
                                + (each.settings().get(Options.SIGMA) == 16_384 ? 0.1 : 0)
                                + (each.settings().kernelOptions().variant() == Variant.GATHER ? 0.1 : 0)
                                + (each.settings().kernelOptions().schedule() == Schedule.STEALING ? 0.1 : 0));
        Search search = search(space(false, (_, _) -> 1), track, 20);
        search.run();
        assertThat(track.leader().orElseThrow().settings().label())
                .isEqualTo("sell C=16 sigma=16384 threads=2 stealing kernel=gather");
        assertThat(search.pending()).isEmpty();
    }

    /** Speeds of sell and sell-packed in the file's numbering and after RCM. CRS gains from RCM in every case. */
    @ParameterizedTest
    @CsvSource({
        "NONE, 1.5, 3.1, 1.8, 1.6, sell-packed, none",
        "RCM,  1.5, 3.1, 1.8, 1.6, sell-packed, none",
        "NONE, 1.0, 1.1, 3.0, 2.5, sell,        rcm",
        "RCM,  1.0, 1.1, 3.0, 2.5, sell,        rcm",
        "NONE, 2.0, 1.7, 1.9, 2.6, sell-packed, rcm"
    })
    void theNumberingIsJudgedWithTheFormatThatWillUseIt(
            Reorder likelier,
            double sell,
            double packed,
            double sellRcm,
            double packedRcm,
            String format,
            String numbering) {
        List<Reorder> numberings =
                likelier == Reorder.RCM ? List.of(Reorder.RCM, Reorder.NONE) : List.of(Reorder.NONE, Reorder.RCM);
        FakeTrack track = new FakeTrack(3, each -> {
            boolean isRcm = each.numbering() == Reorder.RCM;
            return switch (each.format().name()) {
                case "sell" -> isRcm ? sellRcm : sell;
                case "sell-packed" -> isRcm ? packedRcm : packed;
                default -> isRcm ? 0.9 : 0.8;
            };
        });

        search(space(facts(new Device.Shape(4, 32, List.of(Variant.AUTO))), numberings, "cpu"), track, 20)
                .run();

        Configuration winner = track.leader().orElseThrow();
        assertThat(winner.format() + " " + winner.numbering()).isEqualTo(format + " " + numbering);
    }

    @ParameterizedTest
    @CsvSource({"15, false", "17, true"})
    void aNewNumberingIsBegunOnlyIfTheBudgetCoversTheReorderingToo(double budget, boolean isRaced) {
        FakeTrack track = new FakeTrack(3, _ -> 1);
        SearchSpace.Facts facts = facts(new Device.Shape(4, 32, List.of(Variant.AUTO)));

        search(space(facts, List.of(Reorder.NONE, Reorder.RCM), "cpu"), track, budget)
                .run();

        assertThat(track.raced.stream().anyMatch(raced -> raced.numbering() == Reorder.RCM))
                .isEqualTo(isRaced);
    }

    @Test
    void withoutTimeASymmetricMatrixStillTriesOneTriangleAndWhatIsLeftIsNamed() {
        SearchSpace.Facts facts = new SearchSpace.Facts(
                1000, 1000, true, false, _ -> new Device.Shape(4, 32, List.of(Variant.AUTO)), (_, _) -> 1);
        FakeTrack track = new FakeTrack(9, _ -> 1);
        Search search = search(space(facts, "cpu"), track, 5);

        search.run();

        assertThat(track.raced)
                .extracting(each -> each.format().name())
                .containsExactly("sell-packed", "crs", "sell-symmetric");
        assertThat(search.pending()).isNotEmpty();
    }

    @Test
    void seedsHaveASigmaThatFillsTheChunks() {
        SearchSpace space = space(false, (_, sigma) -> sigma < 16_384 ? 0.6 : 0.99);
        assertThat(space.seeds())
                .filteredOn(seed -> seed.format().equals(Formats.SELL))
                .allMatch(seed -> seed.settings().get(Options.SIGMA) == 16_384)
                .isNotEmpty();
        assertThat(space.pruned()).isPositive();
        assertThat(space.seeds()).noneMatch(seed -> seed.format().has(Format.Trait.SYMMETRIC));
    }

    @Test
    void aSampleHasThePaddingOfTheWhole() {
        CrsMatrix matrix = Components.generated("gen:band:n=1600000,k=3");
        CrsMatrix sample = RowSample.of(matrix);

        assertThat(sample.rows()).isLessThan(matrix.rows() / 3);
        assertThat(new SellLayout(sample, 32, 256).beta())
                .isCloseTo(new SellLayout(matrix, 32, 256).beta(), within(0.01));
    }

    @Test
    void theFormatsStartOnNativeAndItsBestRacesTheSameOnCpu() {
        SearchSpace space = space(facts(new Device.Shape(4, 32, List.of(Variant.AUTO))), "cpu", "native");
        FakeTrack track = new FakeTrack(
                1.9,
                each -> (each.format().name().equals("tiled") ? 2 : 1)
                        * (each.backend().equals(Providers.CPU) ? 1.1 : 1));
        search(space, track, 20).run();
        assertThat(space.seeds()).allMatch(seed -> seed.backend().equals(Providers.NATIVE));
        assertThat(track.leader().orElseThrow().settings().label()).startsWith("tiled");
    }

    @Test
    void aDeviceIsSearchedInItsOwnWidthWithEachKernelAndGroupSize() {
        SearchSpace space = space(facts(new Device.Shape(64, 64, List.of(Variant.AUTO, Variant.SPLIT))), "opencl");
        FakeTrack track = new FakeTrack(
                0.1,
                each -> (each.format().equals(Formats.SELL) ? 2 : 1)
                        * (each.settings().kernelOptions().variant() == Variant.SPLIT ? 1.1 : 1)
                        * (each.settings().kernelOptions().workGroupSize() == 64 ? 1.1 : 1));
        search(space, track, 20).run();
        assertThat(track.leader().orElseThrow().settings().label())
                .startsWith("opencl sell C=64")
                .endsWith("kernel=split group=64");
    }
}
