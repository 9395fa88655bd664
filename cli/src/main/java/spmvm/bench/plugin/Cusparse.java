package spmvm.bench.plugin;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.InputException;
import spmvm.machine.io.TempFolder;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** Finds the user's CUDA, and makes a plug-in of our source for cuSPARSE. */
public final class Cusparse {
    private static final List<String> VARIABLES = List.of("CUDA_HOME", "CUDA_PATH", "NVHPC_ROOT");
    private static final String NAME = "cusparse.c";

    private Cusparse() {}

    /** Throws {@link UnavailableException} if there is no CUDA. */
    public static Plugin plugin(Map<String, String> environment) {
        List<Path> roots = roots(environment);
        List<Path> homes = roots.stream()
                .flatMap(Cusparse::toolkitsIn)
                .flatMap(toolkit -> homesOf(toolkit).stream())
                .findFirst()
                .orElseThrow(() -> new UnavailableException(
                        "--baseline cusparse: CUDA is missing: there is no include/cusparse.h in " + roots
                                + "; install the CUDA toolkit, or name it in CUDA_HOME"));
        List<String> flags = new ArrayList<>();
        for (Path home : homes) {
            flags.addAll(List.of("-isystem", home.resolve("include").toString()));
            for (Path libraries : Stream.of("lib64", "lib")
                    .map(home::resolve)
                    .filter(Files::isDirectory)
                    .toList()) {
                // The stubs stand in for the driver while linking, and must not be found at run time.
                flags.addAll(List.of(
                        "-L" + libraries,
                        "-L" + libraries.resolve("stubs"),
                        "-Xlinker",
                        "-rpath",
                        "-Xlinker",
                        libraries.toString()));
            }
        }
        flags.addAll(List.of("-lcusparse", "-lcuda"));
        return Plugin.of(source(), "cusparse", null, flags);
    }

    /** NVIDIA's HPC SDK has a folder {@code cuda} beside its compilers, with a toolkit for each version. The newest comes first. */
    private static Stream<Path> toolkitsIn(Path root) {
        return Stream.of(root, root.endsWith("compilers") ? root.resolveSibling("cuda") : root.resolve("cuda"))
                .flatMap(folder ->
                        Stream.concat(Stream.of(folder), SystemFiles.list(folder, "\\d\\d\\.\\d").reversed().stream()))
                .flatMap(folder ->
                        Stream.concat(Stream.of(folder), SystemFiles.list(folder.resolve("targets"), ".*").stream()));
    }

    /** The folders that hold a toolkit's headers and libraries. The HPC SDK keeps cuSPARSE at the same place under {@code math_libs}. */
    private static Optional<List<Path>> homesOf(Path toolkit) {
        if (Files.isRegularFile(toolkit.resolve("include/cusparse.h"))) {
            return Optional.of(List.of(toolkit));
        }
        Path mathLibraries = Path.of(toolkit.toString().replaceFirst("(?s)(.*)/cuda(/|$)", "$1/math_libs$2"));
        boolean isWhole = Files.isRegularFile(toolkit.resolve("include/cuda.h"))
                && Files.isRegularFile(mathLibraries.resolve("include/cusparse.h"));
        return isWhole ? Optional.of(List.of(toolkit, mathLibraries)) : Optional.empty();
    }

    private static List<Path> roots(Map<String, String> environment) {
        Optional<String> named = VARIABLES.stream()
                .map(name -> environment.getOrDefault(name, ""))
                .filter(value -> !value.isEmpty())
                .findFirst();
        Stream<Path> besideNvcc = Stream.of(environment.getOrDefault("PATH", "").split(":"))
                .map(Path::of)
                .filter(folder -> Files.isExecutable(folder.resolve("nvcc")))
                .map(folder -> folder.resolve("..").toAbsolutePath().normalize());
        Stream<Path> usual = Stream.of(
                        environment.getOrDefault("CONDA_PREFIX", ""), "/usr/local/cuda", "/opt/cuda", "/usr")
                .filter(name -> !name.isEmpty())
                .map(Path::of);
        return named.map(root -> List.of(Path.of(root).toAbsolutePath()))
                .orElseGet(() -> Stream.concat(besideNvcc, usual).distinct().toList());
    }

    /** A compiler needs a file. The folder goes when the process ends. */
    private static Path source() {
        Path file = TempFolder.ofSystem().resolve(NAME);
        AtomicFile.writeOutput(
                file, target -> Files.write(target, IOUtils.resourceToByteArray("/spmvm/bench/plugin/" + NAME)));
        return file;
    }

    /** The source is ours, so a failure to build or load it means that a part of CUDA is missing. */
    public static UnavailableException explain(InputException failure) {
        String message = String.valueOf(failure.getMessage());
        String cause = message.contains("libcuda.so") && message.contains("cannot be loaded")
                ? "there is no GPU: NVIDIA's driver (libcuda.so.1) is missing"
                : "this CUDA does not work; it takes version 11.2 or later: " + message;
        return new UnavailableException("--baseline cusparse: " + cause, failure);
    }
}
