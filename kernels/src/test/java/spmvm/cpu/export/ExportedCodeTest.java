package spmvm.cpu.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.cpu.c.Toolchain;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Lists;
import spmvm.testing.CallersCase;
import spmvm.testing.Compilers;
import spmvm.testing.Finished;
import spmvm.testing.KernelCase;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;

/** Builds exports as their users do, and compares them with a plain loop. */
class ExportedCodeTest {
    private static final List<String> STRICT = List.of("-fopenmp", "-Wall", "-Wextra", "-Wpedantic", "-Werror");
    private static final List<String> SANITIZED =
            List.of("gcc", "-O0", "-march=native", "-fsanitize=address,undefined", "-fno-sanitize-recover=all");
    private static final Path HOST = Path.of("src/test/resources/export-host.c").toAbsolutePath();

    @TempDir
    Path folder;

    private static void export(CallersCase any, Path target) throws IOException {
        try (Backend backend = Compilers.backend("gcc");
                Kernel kernel = any.prepare(backend, true)) {
            Export export = new Export(
                    kernel, any.matrix(), List.of("A name that ends */ in ??/", "or in \\", "or has a\nline"));
            for (String name : Export.FILES) {
                export.write(name, Files.createDirectories(target).resolve(name));
            }
        }
    }

    private static void build(CallersCase any, Path target, List<String> compiler) {
        Needs.command(compiler.getFirst());
        String real = "-DREAL=" + any.kernel().options().precision().cType();
        Finished built = Finished.run(target, Map.of(), compiler, STRICT, real, "-I.", HOST, "spmvm.c", "-o", "host");
        assertThat(built.succeeded().err()).isEmpty();
    }

    private static void assertRight(CallersCase any, Path target, List<String> compiler) throws IOException {
        export(any, target);
        build(any, target, compiler);
        DoubleStream.Builder script = DoubleStream.builder();
        DoubleStream.Builder expected = DoubleStream.builder();
        Consumer<CrsMatrix> multiply = matrix -> {
            for (int threads : new int[] {1, 2, 3, any.kernel().options().threads(), 70}) {
                for (double[] x : List.of(any.infiniteX(), any.finiteX())) {
                    Arrays.stream(x).forEach(script.add(threads));
                    Arrays.stream(Matrices.times(matrix, x)).forEach(expected);
                }
            }
        };
        BiConsumer<CrsMatrix, Boolean> setValues = (matrix, isTaken) -> {
            Arrays.stream(matrix.values()).forEach(script.add(0));
            expected.add(isTaken ? 0 : 1);
        };
        boolean changes = any.kernel().options().get(KernelOptions.CHANGING_VALUES);
        multiply.accept(any.matrix());
        setValues.accept(any.withOtherValues(), changes);
        if (any.kernel().format().has(Format.Trait.SYMMETRIC)) {
            any.withAsymmetricValues().ifPresent(matrix -> setValues.accept(matrix, false));
        }
        multiply.accept(changes ? any.withOtherValues() : any.matrix());
        Files.write(
                target.resolve("script"),
                MemorySegment.ofArray(script.build().toArray()).toArray(ValueLayout.JAVA_BYTE));

        Finished run =
                Finished.run(target, Map.of("OMP_WAIT_POLICY", "passive"), "./host", "matrix.bin", "script", "results");

        assertThat(run).as("%s", any).isEqualTo(new Finished(0, "", ""));
        DoubleBuffer results = ByteBuffer.wrap(Files.readAllBytes(target.resolve("results")))
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer();
        assertThat(IntStream.range(0, results.limit())
                        .mapToDouble(i -> results.get(i) + 0.0)
                        .toArray())
                .as("%s", any)
                .isEqualTo(expected.build().toArray());
    }

    static Stream<Arguments> eachFormat() {
        return Formats.ALL.stream()
                .map(format -> Arguments.of(format, format.name().length()));
    }

    @ParameterizedTest
    @MethodSource("eachFormat")
    void theSanitizersFindNothingBeforeAndAfterNewValues(Format format, long seed) throws IOException {
        assertRight(CallersCase.any(format, seed, true), folder, SANITIZED);
    }

    static Stream<Arguments> manyCases() {
        Random random = new Random(35);
        List<Format> formats = Lists.concat(
                Formats.ALL, Formats.ALL.subList(0, 3), Formats.ALL.subList(1, 3), Formats.ALL.subList(1, 3));
        return Lists.concat(formats, formats).stream().map(format -> Arguments.of(format, random.nextLong()));
    }

    @Tag("slow")
    @ParameterizedTest
    @MethodSource("manyCases")
    void anyMatrixInAnyFormat(Format format, long seed) throws IOException {
        assertRight(CallersCase.any(format, seed, seed % 3 != 0), folder, SANITIZED);
    }

    @ParameterizedTest
    @CsvSource({
        "sell-packed, 1, gcc -std=c11 -O2",
        "sell-packed, 2, g++ -x c++ -O2 -march=native",
        "sell-symmetric, 3, clang-15 -O2 -march=native",
        "sell-packed, 4, clang++-15 -x c++ -O2 -march=native"
    })
    void itBuildsWithoutWarningsAsCAndCpp(String format, long seed, String compiler) throws IOException {
        assertRight(
                CallersCase.any(Formats.named(format).orElseThrow(), seed, false), folder, Toolchain.words(compiler));
    }

    private String refusalOf(byte[] content) throws IOException {
        Files.write(folder.resolve("other.bin"), content);
        Finished run = Finished.run(folder, Map.of(), "./host", "other.bin");
        assertThat(run.status()).isEqualTo(3);
        assertThat(run.err()).isEmpty();
        return run.out();
    }

    @Test
    void aFileThatCannotBeUsedIsRefusedWithTheReason() throws IOException {
        CallersCase any = CallersCase.any(Formats.SELL, 1, false);
        export(any, folder);
        export(new CallersCase(any.kernel(), any.withOtherValues(), any.numbering()), folder.resolve("other"));
        build(any, folder, SANITIZED);
        byte[] whole = Files.readAllBytes(folder.resolve("matrix.bin"));

        for (int length : new int[] {0, 5, 12, 17, whole.length / 2, whole.length - 1}) {
            assertThat(refusalOf(Arrays.copyOf(whole, length))).isEqualTo("cannot use other.bin: it is cut off");
        }
        for (int place = 9; place < whole.length; place = Math.min(2 * place, place + whole.length / 10)) {
            byte[] damaged = whole.clone();
            damaged[place] ^= 4;
            assertThat(refusalOf(damaged)).contains("damaged");
        }
        assertThat(refusalOf(Arrays.copyOf(whole, whole.length + 1))).contains("longer");
        assertThat(refusalOf(Files.readAllBytes(folder.resolve("other/matrix.bin"))))
                .contains("another export");
        assertThat(refusalOf(Files.readAllBytes(folder.resolve("spmvm.h")))).contains("no matrix.bin");
        assertThat(Finished.run(folder, Map.of(), "./host", "absent").out())
                .isEqualTo("cannot open absent: No such file or directory");
        assertThat(Finished.run(folder, Map.of(), "./host", "other").out())
                .isEqualTo("cannot use other: Is a directory");
    }

    @Test
    void oneProgramHoldsTwoExports() throws IOException {
        for (String name : List.of("mass", "stiffness")) {
            CrsMatrix matrix = Matrices.of(new double[][] {{name.length()}}, 1);
            export(
                    new CallersCase(
                            KernelCase.of(Formats.SELL, 4, KernelOptions.defaults()), matrix, matrix.rowOrder()),
                    folder.resolve(name));
            Finished.run(
                            folder,
                            Map.of(),
                            "gcc",
                            STRICT,
                            "-DSPMVM_PREFIX=" + name + "_",
                            "-c",
                            name + "/spmvm.c",
                            "-o",
                            name + ".o")
                    .succeeded();
        }
        Files.writeString(folder.resolve("both.c"), """
                #define SPMVM_PREFIX mass_
                #include "mass/spmvm.h"
                #undef SPMVM_PREFIX
                #define SPMVM_PREFIX stiffness_
                #include "stiffness/spmvm.h"
                int main(void) {
                    double x = 2, y, z;
                    mass_apply(mass_open("mass/matrix.bin"), &x, &y);
                    stiffness_apply(stiffness_open("stiffness/matrix.bin"), &y, &z);
                    return (int) z;
                }
                """);
        Finished.run(folder, Map.of(), "gcc", STRICT, "both.c", "mass.o", "stiffness.o", "-o", "both")
                .succeeded();

        assertThat(Finished.run(folder, Map.of(), "./both").status()).isEqualTo(2 * 4 * 9);
    }
}
