package spmvm.bench.tune;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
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
                        _ -> new Device.Shape(4, 32, List.of(Variant.AUTO, Variant.GATHER)),
                        beta),
                "cpu");
    }

    private static SearchSpace space(SearchSpace.Facts facts, Object... backends) {
        return SearchSpace.of(
                SweepPlan.of(Request.DEFAULTS.with(Options.BACKEND, backends).with(Options.THREADS, 2)),
                facts,
                Reorder.NONE);
    }

    private static SearchSpace.Facts facts(Device.Shape device) {
        return new SearchSpace.Facts(1_000_000, 1_000_000, false, _ -> device, (_, _) -> 1);
    }

    private Search search(SearchSpace space, Track track, double budget) {
        return new Search(space, track, () -> clock, budget, _ -> {});
    }

    @Property(seed = "3", tries = 60)
    void crsRunsFirstAndTheWinnerIsTheFastestOfAllThatRan(
            @ForAll long seed, @ForAll @IntRange(min = 1, max = 40) int budget) {
        clock = 0;
        ToDoubleFunction<Configuration> speed =
                each -> 1 + new SplittableRandom(seed + each.settings().label().hashCode()).nextDouble();
        FakeTrack track = new FakeTrack(0.5, speed);
        search(space(true, (_, _) -> 1), track, budget).run();
        assertThat(track.raced.getFirst().format()).isEqualTo(Formats.CRS);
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
                        ? 1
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

    @Test
    void onAHugeMatrixTheSampleCoversEveryFormatAndWhatIsLeftIsNamed() {
        ToDoubleFunction<Configuration> speed = each -> each.format().name().equals("tiled") ? 3 : 1;
        FakeTrack sample = new FakeTrack(1, speed);
        FakeTrack whole = new FakeTrack(3, speed);
        Search search = search(space(true, (_, _) -> 1), whole, 20);
        search.rankOn(sample);
        search.run();
        assertThat(Stream.concat(sample.raced.stream(), whole.raced.stream()).map(Configuration::format))
                .containsAll(Formats.ALL.stream()
                        .filter(format -> !format.seeds().isEmpty())
                        .toList());
        assertThat(whole.leader().orElseThrow().format().name()).isEqualTo("tiled");
        assertThat(search.pending()).isNotEmpty();
    }

    @Test
    void theSampleTriesEachPackingBeforeASecondSchedule() {
        ToDoubleFunction<Configuration> speed = each -> each.format().equals(Formats.SELL_PACKED)
                        && each.settings().kernelOptions().variant() == Variant.GATHER
                ? 3
                : 1;
        FakeTrack sample = new FakeTrack(1, speed);
        FakeTrack whole = new FakeTrack(1.5, speed);
        Search search = search(space(false, (_, _) -> 1), whole, 20);
        search.rankOn(sample);
        search.run();
        assertThat(sample.raced.stream().skip(1))
                .allMatch(each -> each.settings().kernelOptions().schedule() == Schedule.STEALING);
        assertThat(whole.raced.subList(1, 3))
                .extracting(each -> each.settings().label())
                .containsExactly(
                        "sell-packed C=16 sigma=2048 threads=2 stealing kernel=gather",
                        "sell-packed C=16 sigma=2048 threads=2 static kernel=gather");
    }

    @Test
    void theSamplesFavouriteRacesEvenIfTheSampleTookAllTheTime() {
        ToDoubleFunction<Configuration> speed = each -> each.format().name().equals("tiled") ? 3 : 1;
        FakeTrack whole = new FakeTrack(9, speed);
        Search search = search(space(true, (_, _) -> 1), whole, 20);
        search.rankOn(new FakeTrack(5, speed));
        search.run();
        assertThat(whole.raced)
                .extracting(each -> each.format().name())
                .containsExactly("crs", "tiled", "sell-symmetric");
    }

    @Test
    void theFormatsRaceEvenIfTheNumberingTookAllTheTime() {
        clock = 25;
        FakeTrack track = new FakeTrack(1, each -> each.format().equals(Formats.SELL_PACKED) ? 2 : 1);
        search(space(false, (_, _) -> 1), track, 20).run();
        assertThat(track.leader().orElseThrow().format()).isEqualTo(Formats.SELL_PACKED);
        assertThat(clock).isLessThanOrEqualTo(25 + 10);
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
    void aSampleSpreadsOverAllRows() {
        CrsMatrix matrix = Components.generated("gen:stencil5:n=1600");
        int[] rows = RowSample.of(matrix, 0, 2).orElseThrow();
        assertThat(matrix.selected(rows).nnz()).isBetween(4_000_000, 4_200_000);
        assertThat(rows[rows.length - 1]).isGreaterThan(matrix.rows() * 9 / 10);
        assertThat(RowSample.of(Components.generated("gen:stencil5:n=100"), 0, 2))
                .isEmpty();
        assertThat(RowSample.of(matrix, 384 << 20, 2))
                .as("any sample would fit the cache")
                .isEmpty();
        assertThat(RowSample.of(matrix, 0, 256))
                .as("or leave the threads too little")
                .isEmpty();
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
