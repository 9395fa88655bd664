package spmvm.cpu.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.AccessCosts;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.team.ThreadTeam;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.format.Layout;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Compilers;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

class TrialsTest {
    /** It is large enough for three lengths of slice to make three plans. */
    private static final CrsMatrix MATRIX =
            new CrsMatrix(1 << 21, 1, new int[(1 << 21) + 1], new int[0], new double[0]);

    /** Runs the trials with made-up times for the usual slice, the shorter and the longer. Returns the chosen length over the usual. */
    private static Optional<Double> chosenSlice(Choices fixed, double usual, double shorter, double longer) {
        return chosenSlice(fixed, usual, shorter, longer, Double.POSITIVE_INFINITY);
    }

    @Test
    void aKernelThatCannotCatchUpIsSparedItsTrials() {
        assertThat(chosenSlice(Choices.NONE, 4, 3, 5, 3e-3)).contains(0.25);
        assertThat(chosenSlice(Choices.NONE, 4, 3, 5, 2e-3)).contains(1.0);
    }

    private static Optional<Double> chosenSlice(
            Choices fixed, double usual, double shorter, double longer, double secondsToBeat) {
        KernelOptions options = KernelOptions.defaults().with(KernelOptions.CHOICES, fixed);
        try (ThreadTeam team = new ThreadTeam(1, List.of());
                Placement placement = new Placement(MATRIX, options, StyleChooser.MEASURING, team, -1)) {
            Candidates candidates = PlacementTest.candidatesOf(placement, (_, _) -> (_, _, _) -> {});
            ToIntFunction<Plan> slices =
                    plan -> plan.phases().getFirst().tasks().getFirst().slices().size();
            int usualCount = slices.applyAsInt(candidates.planFor(candidates.first()));
            return Trials.run(
                            candidates,
                            1,
                            plan -> {
                                int count = slices.applyAsInt(plan);
                                return products -> 1e-3
                                        * products
                                        * (count == usualCount ? usual : count > usualCount ? shorter : longer);
                            },
                            secondsToBeat)
                    .map(chosen -> (double) chosen.get(Choices.SLICE).orElseThrow()
                            / candidates.first().get(Choices.SLICE).orElseThrow());
        }
    }

    @ParameterizedTest
    @CsvSource({"9, 10, 5, 4", "3, 2.99, 4, 1", "3, 1, 2, 0.25", "1, 2, 1, 1"})
    void aTrialKeepsEachChangeThatIsClearlyFaster(double usual, double shorter, double longer, double chosen) {
        assertThat(chosenSlice(Choices.NONE, usual, shorter, longer).orElseThrow())
                .isCloseTo(chosen, within(1e-3));
    }

    @Test
    void trialsOnALargeMatrixRunOnlyAsMuchAsOverflowsTheCachesAndScaleItsTime() {
        CrsMatrix large = new CrsMatrix(1 << 25, 1, new int[(1 << 25) + 1], new int[0], new double[0]);
        try (ThreadTeam team = new ThreadTeam(1, List.of());
                Placement placement =
                        new Placement(large, KernelOptions.defaults(), StyleChooser.MEASURING, team, -1)) {
            Candidates candidates = PlacementTest.candidatesOf(placement, (_, _) -> (_, _, _) -> {});
            assertThat(candidates.trialShare(OptionalLong.of(16 << 20))).isCloseTo(0.5, within(1e-6));
            assertThat(candidates.trialShare(OptionalLong.of(1 << 20))).isCloseTo(0.25, within(1e-6));
            assertThat(candidates.trialShare(OptionalLong.of(64 << 20))).isEqualTo(1);
            assertThat(candidates.trialShare(OptionalLong.empty())).isEqualTo(1);

            List<Integer> rowsTried = new ArrayList<>();
            Function<Plan, IntToDoubleFunction> compile = plan -> {
                rowsTried.add(plan.phases().getFirst().tasks().getFirst().toUnit());
                return products -> 2e-3 * products;
            };
            Trials.run(candidates, 0.25, compile, 4e-3);
            assertThat(rowsTried).as("a product of 8 ms cannot beat 4").containsExactly(1 << 23);
            Trials.run(candidates, 0.25, compile, 6e-3);
            assertThat(rowsTried).hasSizeGreaterThan(2).containsOnly(1 << 23);
        }
    }

    @Test
    void aFixedChoiceIsNotTried() {
        assertThat(chosenSlice(Choices.NONE.with(Choices.SLICE, 1000), 9, 1, 1)).isEmpty();
    }

    /** The costs stand for a measurement, which the second kernel must do without. */
    @ParameterizedTest
    @MethodSource("formats")
    void theChoicesOfAKernelGiveTheSameKernelAgain(Format format) {
        CrsMatrix matrix = Matrices.symmetric(Matrices.mixed(1, 150, 150), 1);
        KernelOptions options = KernelCase.withForms(
                KernelOptions.defaults().withThreads(3).withAlongRows(format.has(Format.Trait.ALONG_ROWS)));
        Layout layout = Layout.CRS.withFormat(format).withShape(32, 64).settled(150, 150, options);
        try (CpuBackend c = Compilers.backend("gcc")) {
            LoopCompiler compiler = c.styles().compiler();
            StyleChooser measuring = new StyleChooser((_, _) -> new AccessCosts(0.2, 0.9, 0.4), compiler);
            StyleChooser refusing = new StyleChooser(
                    (_, _) -> {
                        throw new AssertionError("x was probed");
                    },
                    compiler);
            try (Kernel first = c.with(measuring)
                            .prepare(layout.convert(matrix, measuring).matrix(), options);
                    Kernel second = c.with(refusing)
                            .prepare(
                                    layout.convert(matrix, refusing.fixing(first.choices()))
                                            .matrix(),
                                    options.with(KernelOptions.CHOICES, first.choices()))) {
                assertThat(second.choices()).isEqualTo(first.choices());
                assertThat(second.name()).isEqualTo(first.name());
                assertThat(second.listings()).isEqualTo(first.listings()).isNotEmpty();
            }
        }
    }

    static List<Format> formats() {
        return Formats.ALL;
    }
}
