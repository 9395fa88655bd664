package spmvm.cpu.product;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.cpu.Affinity;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopSource;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.team.FreshMemory;
import spmvm.cpu.team.Pages;
import spmvm.cpu.team.ThreadTeam;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;

class PlacementTest {
    private static final CrsMatrix MATRIX = Matrices.byRule(3000, 3000, false, row -> IntStream.of(row, row + 1));

    @Test
    void eachPartIsFirstWrittenByTheThreadThatMultipliesIt() {
        Thread[] writers = new Thread[MATRIX.rows()];
        Thread[] users = new Thread[MATRIX.rows()];
        try (ThreadTeam team = new ThreadTeam(3, Affinity.allowedCpus());
                Placement placement =
                        new Placement(MATRIX, KernelOptions.defaults(), StyleChooser.MEASURING, team, -1)) {
            MemorySegment array = placement.reserve(
                    MATRIX.rows(),
                    4096,
                    0,
                    placement.inOrder(row -> row),
                    (_, from, to) -> Arrays.fill(writers, from, to, Thread.currentThread()));
            Candidates candidates = candidatesOf(
                    placement, (_, _) -> (from, to, _) -> Arrays.fill(users, from, to, Thread.currentThread()));
            placement.fill();
            run(candidates, placement);
            assertThat(Pages.nodesOf(new long[] {array.address() + array.byteSize() / 2})[0])
                    .as("a page that nobody wrote is on no node")
                    .isNegative();
        }
        assertThat(writers).containsExactly(users).doesNotContainNull();
        assertThat(Stream.of(writers).distinct()).hasSize(3);
    }

    @Test
    void theShareCountsPagesOnTheirUsersNodeAndIsUnknownWithoutAnswers() {
        Function<IntUnaryOperator, OptionalDouble> share = nodeOfPage -> {
            PageSample sample = new PageSample(4096);
            sample.add(0, 3 * 4096, 0);
            sample.add(3 * 4096, 4096, 1);
            Thread first = Thread.currentThread();
            try (ThreadTeam team = new ThreadTeam(2, List.of())) {
                return sample.localShare(
                        team,
                        () -> Thread.currentThread() == first ? 0 : 1,
                        addresses -> Arrays.stream(addresses)
                                .mapToInt(address -> nodeOfPage.applyAsInt((int) (address / 4096)))
                                .toArray());
            }
        };
        assertThat(share.apply(_ -> 0)).hasValue(0.75);
        assertThat(share.apply(page -> page / 3)).hasValue(1);
        assertThat(share.apply(_ -> Pages.UNKNOWN_NODE)).isEmpty();
    }

    static List<KernelCase> formats() {
        return KernelCase.onCpu(List.of(Operation.PLAIN), Variant.AUTO);
    }

    @ParameterizedTest
    @MethodSource("formats")
    void theSystemFindsAllPagesOfOneThreadOnItsNode(KernelCase kernel) {
        try (FreshMemory memory = new FreshMemory()) {
            Assumptions.assumeTrue(
                    Pages.nodesOf(new long[] {memory.allocate(8).fill((byte) 1).address()})[0] >= 0,
                    "needs move_pages");
        }
        try (Backend backend = new CpuBackend();
                Kernel prepared = backend.prepare(
                        kernel.convert(kernel.matrices().getFirst()),
                        kernel.options().withThreads(1))) {
            assertThat(prepared.localShare()).hasValue(1);
        }
    }

    @Test
    void readingAheadRunsEveryUnitOnce() {
        SellMatrix band = SellMatrix.of(
                Matrices.byRule(9000, 9000, false, row -> new Random(row * 7919L).ints(6, row - 200, row + 200)), 4, 1);
        KernelOptions options =
                KernelCase.withForms(KernelOptions.defaults().withVectors(64).withThreads(1));

        int[] runs = new int[band.units()];
        try (ThreadTeam team = new ThreadTeam(1, List.of());
                Placement placement = new Placement(band, options, StyleChooser.MEASURING, team, -1)) {
            Candidates candidates = candidatesOf(
                    placement,
                    (_, _) -> (from, to, _) -> IntStream.range(from, to).forEach(unit -> runs[unit]++));
            assertThat(candidates.nameFor(candidates.first())).isEqualTo("made-up+ahead");
            assertThat(candidates.planFor(candidates.first()).templates())
                    .singleElement()
                    .isInstanceOf(TouchLoop.class);
            run(candidates, placement);
        }
        assertThat(runs).containsOnly(1);
    }

    static Candidates candidatesOf(Placement placement, LoopSource loop) {
        LoopStyle style = LoopStyle.withoutGathers(Precision.DOUBLE, 0);
        Vectors vectors = new Vectors(placement, style, placement.ofUnit(0));
        LoopForms forms = new LoopForms(style, LoopForms.Reading.IN_ORDER, true);
        return new Candidates(
                Product.of(vectors, forms, _ -> "made-up", _ -> Units.of(loop, Arguments.NONE)), placement);
    }

    private static void run(Candidates candidates, Placement placement) {
        CompiledLoops loops = new CompiledLoops(placement.compiler());
        new Execution(candidates.planFor(candidates.first()), placement.team(), task -> loops.compile(task.calls()))
                .run(1);
    }
}
