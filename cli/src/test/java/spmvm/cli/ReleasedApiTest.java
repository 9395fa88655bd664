package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.testing.Finished;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** A program written against any release keeps working. */
class ReleasedApiTest {

    private static final String PROGRAM = """
            import spmvm.cpu.*;
            import spmvm.kernel.*;
            import spmvm.matrix.*;

            public class Old {
                public static void main(String[] arguments) {
                    CrsMatrix crs = new CrsMatrix(2, 2, new int[] {0, 2, 3}, new int[] {0, 1, 1}, new double[] {1, 2, 3});
                    double[] x = {1, 10};
                    double[] y = new double[2];
                    for (Precision precision : Precision.values()) {
                        KernelOptions options = new KernelOptions(precision, 2, Schedule.GUIDED, Variant.AUTO, false, 1, 256);
                        for (SparseMatrix matrix : new SparseMatrix[] {crs, SellMatrix.of(crs, 32, 256), new HybMatrix(crs)}) {
                            try (Backend cpu = new CpuBackend(); Kernel kernel = cpu.prepare(matrix, options)) {
                                kernel.multiply(x, y);
                                System.out.print(y[0] + y[1] + " " + new ReferenceProduct(crs, x).findMismatch(y, 1, precision).isEmpty() + " ");
                            }
                        }
                    }
                    System.out.print(PackedSellMatrix.of(crs, 32, 256).nnz());
                }
            }
            """;

    /** How the manual of 0.3.0 converts to a format that it knows by name. */
    private static final String BY_REGISTER = """
        spmvm.format.Layout.CRS.withFormat(spmvm.format.Formats.named("sell-packed").orElseThrow()).withShape(16, 2048)
                .settled(2, 2, KernelOptions.defaults().with(KernelOptions.PREFETCH, 0))
                .convert(crs, new CpuBackend().styles()).matrix()""";

    /** Lists the public members of the classes that are named. Run on a release's jars, this makes its file. */
    public static void main(String[] names) throws ClassNotFoundException {
        for (String name : names) {
            signatures(Class.forName(name, false, ReleasedApiTest.class.getClassLoader()))
                    .sorted()
                    .forEach(System.out::println);
        }
    }

    private static Stream<String> signatures(Class<?> type) {
        if (!Modifier.isPublic(type.getModifiers())) {
            return Stream.empty();
        }
        Function<Executable, String> parameters = member -> Stream.of(member.getGenericParameterTypes())
                .map(each -> each.getTypeName().replaceAll("(\\w+\\.)+", ""))
                .collect(Collectors.joining(",", "(", ")"));
        return Stream.of(
                        Stream.of(type.getConstructors()).map(constructor -> "new" + parameters.apply(constructor)),
                        Stream.of(type.getMethods())
                                .filter(method ->
                                        method.getDeclaringClass().getName().startsWith("spmvm"))
                                .map(method -> (Modifier.isStatic(method.getModifiers())
                                                ? "static "
                                                : Modifier.isAbstract(method.getModifiers()) ? "abstract " : "")
                                        + method.getReturnType().getSimpleName() + " " + method.getName()
                                        + parameters.apply(method)),
                        Stream.of(type.getFields())
                                .map(field -> field.getType().getSimpleName() + " " + field.getName()))
                .flatMap(Function.identity())
                .map(member -> type.getName() + ": " + member);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.1.0", "0.2.0", "0.3.0", "0.4.0"})
    void everyPublicMemberIsStillThereAndNoInterfaceAsksForMore(String version)
            throws IOException, ClassNotFoundException {
        List<String> released = Files.readAllLines(Path.of("src/test/resources/api-" + version + ".txt"));
        List<String> now = new ArrayList<>();
        for (String name :
                released.stream().map(line -> line.split(":")[0]).distinct().toList()) {
            signatures(Class.forName(name, false, ReleasedApiTest.class.getClassLoader()))
                    .forEach(now::add);
        }
        // A method that gains a default body breaks no caller and no implementation.
        UnaryOperator<String> anyBody = member -> member.replace(": abstract ", ": ");
        assertThat(now.stream().map(anyBody))
                .containsAll(released.stream().map(anyBody).toList());
        assertThat(now).filteredOn(member -> member.contains(": abstract ")).isSubsetOf(released);
    }

    @ParameterizedTest
    @ValueSource(strings = {"088b533", "d7d1f9d", "b789007", "590f81b"})
    void aClassCompiledAgainstTheReleaseRuns(String commit, @TempDir Path folder) throws IOException {
        Finished sources = Finished.run(
                Run.ROOT,
                Map.of(),
                "bash",
                "-o",
                "pipefail",
                "-c",
                "git archive $0 kernels/src/main/java | tar x -C \"$1\"",
                commit,
                folder);
        Needs.that(sources.status() == 0, "a checkout with its history");
        boolean hasFormats = List.of("b789007", "590f81b").contains(commit);
        Path program = Files.writeString(
                folder.resolve("Old.java"),
                hasFormats ? PROGRAM.replace("PackedSellMatrix.of(crs, 32, 256)", BY_REGISTER) : PROGRAM);
        String annotations = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.contains("jspecify"))
                .findFirst()
                .orElseThrow();
        Finished.run(
                        folder,
                        Map.of(),
                        Path.of(Finished.java()).resolveSibling("javac"),
                        "--add-modules=jdk.incubator.vector",
                        "-implicit:none",
                        "-J-XX:TieredStopAtLevel=1",
                        "-cp",
                        annotations,
                        "-sourcepath",
                        "kernels/src/main/java",
                        program)
                .succeeded();
        String classPath = folder + File.pathSeparator + System.getProperty("java.class.path");
        assertThat(Finished.run(
                                folder,
                                Map.of(),
                                Finished.java(),
                                "--add-modules=jdk.incubator.vector",
                                "-Dspmvm.checkAddresses=true",
                                "-cp",
                                classPath,
                                "Old")
                        .succeeded()
                        .out())
                .isEqualTo("51.0 true ".repeat(6) + "3");
    }
}
