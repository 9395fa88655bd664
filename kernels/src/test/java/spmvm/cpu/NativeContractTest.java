package spmvm.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.Permute;
import spmvm.testing.Compilers;
import spmvm.testing.Finished;
import spmvm.testing.KernelCase;
import spmvm.testing.Needs;

/**
 * The C writer's loops keep the contract of {@link CpuContractTest}. Building them all takes minutes, so the quick
 * tests take one case in 25.
 */
class NativeContractTest {

    private static final int ONE_IN = 25;

    private static void keepContract(String compiler, int first, int step) {
        List<KernelCase> cases = CpuContractTest.cases();
        try (Backend backend = Compilers.backend(compiler)) {
            for (int i = first; i < cases.size(); i += step) {
                cases.get(i).assertContract(backend);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"gcc, 0", "clang-15, 4"})
    void someCases(String compiler, int first) {
        keepContract(compiler, first, ONE_IN);
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(strings = {"gcc", "clang-15"})
    void allCases(String compiler) {
        IntStream.range(0, 2).parallel().forEach(first -> keepContract(compiler, first, 2));
        anyShapes(compiler, 7, 150);
    }

    private static void anyShapes(String compiler, long seed, int tries) {
        Random random = new Random(seed);
        try (Backend backend = Compilers.backend(compiler)) {
            for (int i = 0; i < tries; i++) {
                KernelOptions team = KernelOptions.defaults()
                        .withThreads(random.nextInt(1, 201))
                        .withSchedule(Schedule.values()[random.nextInt(3)])
                        .with(KernelOptions.PREFETCH, random.nextInt(3) * random.nextInt(2000));
                KernelCase.assertContractOfAny(
                        backend,
                        random.nextLong(),
                        random.nextInt(1, 71),
                        random.nextInt(1, 301),
                        Permute.values()[random.nextInt(2)],
                        team);
            }
        }
    }

    @Test
    void anyShapeChunkWindowTeamAndDistance() {
        anyShapes("gcc", 7, 12);
    }

    /** What the sanitizers watch. It takes the first case and the step to the next. With the name of an array, it runs a loop that leaves that one. */
    public static void main(String[] arguments) {
        if (arguments.length == 2) {
            int first = Integer.parseInt(arguments[0]);
            int step = Integer.parseInt(arguments[1]);
            keepContract("gcc", first, step);
            anyShapes("gcc", first, 150 / step);
            return;
        }
        PlantedFault.multiply(Compilers.backend("gcc"), arguments[0]);
    }

    private static Finished sanitized(Object... arguments) {
        Path here = Path.of(".");
        String runtime = Finished.run(here, Map.of(), Needs.command("gcc"), "-print-file-name=libasan.so")
                .out()
                .strip();
        return Finished.run(
                here,
                Map.of(
                        "LD_PRELOAD",
                        runtime,
                        "ASAN_OPTIONS",
                        "handle_segv=0:handle_sigbus=0:handle_sigfpe=0:detect_leaks=0",
                        "CFLAGS",
                        "-O0 -fsanitize=address,undefined -fno-sanitize-recover=all",
                        "JAVA_TOOL_OPTIONS",
                        "-Dspmvm.sanitized=true -Dspmvm.emulateVectors=true "),
                Finished.javaCommand(NativeContractTest.class),
                List.of(arguments));
    }

    @Test
    void theSanitizersFindNothing() {
        sanitized(15, 47).succeeded();
        sanitized("none").succeeded();
    }

    @ParameterizedTest
    @ValueSource(strings = {"columns", "values", "x", "y"})
    void theSanitizersFindALoopThatLeavesAnArrayByOneElement(String array) {
        assertThat(sanitized(array).err()).contains("heap-buffer-overflow", "spmvm_loop");
    }

    @Tag("slow")
    @Test
    void theSanitizersFindNothingInAnyCase() {
        IntStream.range(0, 6).parallel().forEach(first -> sanitized(first, 6).succeeded());
    }

    @ParameterizedTest
    @CsvSource({"gcc, LOADS", "gcc, VECTOR256", "gcc, VECTOR128", "clang-15, GATHER"})
    void narrowValues(String compiler, Variant variant) {
        try (Backend backend = Compilers.backend(compiler)) {
            KernelCase.of(Formats.SELL_PACKED, 32, KernelOptions.defaults().withVariant(variant))
                    .assertContractOfNarrowValues(backend);
        }
    }
}
