package spmvm.bench.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.cpu.c.LibraryFolder;
import spmvm.cpu.c.Toolchain;
import spmvm.input.option.Defines;
import spmvm.kernel.Warning;
import spmvm.machine.io.InputException;
import spmvm.machine.io.TempFolder;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/**
 * What a host is given to run.
 *
 * @param code the path of a shared library, or the text of OpenCL C
 * @param digest of everything that went into the code: the compiler, its flags, and each file that it read
 * @param codePath the compiler and its flags, if we ran one
 */
record Build(String code, String digest, Optional<String> codePath, List<Warning> warnings) {
    /** Unlike our loops, a plug-in may count on the compiler to vectorise it. */
    private static final List<String> FLAGS = List.of("-O3", "-fopenmp");

    /** A larger file is a vendor's library, for which its size and time stand. */
    private static final long MOST_HASHED_BYTES = 32L << 20;

    private static final Toolchain.Language CUDA =
            new Toolchain.Language("CUDA", "NVCC", "nvcc", "NVCCFLAGS", "the CUDA toolkit");
    private static final Toolchain.Language HIP = new Toolchain.Language("HIP", "HIPCC", "hipcc", "HIPCCFLAGS", "ROCm");

    /** Throws {@link UnavailableException} if its compiler is missing, and {@link InputException} if that refuses it. */
    static Build of(Plugin plugin, Defines macros, Supplier<TempFolder> folder, Map<String, String> environment) {
        if (plugin.kind() == Plugin.Kind.OPENCL) {
            String definitions = macros.definitions()
                    .map(each -> "#define " + each.replace('=', ' ') + "\n")
                    .collect(Collectors.joining());
            String source = (definitions.isEmpty() ? "" : definitions + "#line 1\n") + PluginSource.of(plugin.file());
            return new Build(source, digestOf(source), Optional.empty(), List.of());
        }
        if (plugin.kind() == Plugin.Kind.LIBRARY) {
            return ofLibrary(plugin.file().toAbsolutePath());
        }
        Toolchain toolchain = switch (plugin.kind()) {
            case CUDA -> Toolchain.forGpu(CUDA, List.of("-O3", "-arch=native", "-Xcompiler", "-fPIC"), environment);
            case HIP -> Toolchain.forGpu(HIP, List.of("-O3", "-fPIC"), environment);
            default ->
                Toolchain.find(
                        plugin.kind() == Plugin.Kind.C ? Toolchain.Language.C : Toolchain.Language.CPP,
                        FLAGS,
                        environment);
        };
        return compile(plugin, macros, toolchain, folder.get(), environment);
    }

    /** The libraries that it depends on count too, except for the system's. */
    private static Build ofLibrary(Path library) {
        List<String> digests = Stream.concat(Stream.of(library), dependencies(library))
                .map(Build::digestOf)
                .toList();
        String digest = digests.size() == 1 ? digests.getFirst() : digestOf(digests.toString());
        return new Build(library.toString(), digest, Optional.empty(), List.of());
    }

    private static Stream<Path> dependencies(Path library) {
        try {
            Process ldd = new ProcessBuilder("ldd", library.toString())
                    .redirectErrorStream(true)
                    .start();
            return Pattern.compile("=> (/.*) \\(0x")
                    .matcher(new String(ldd.getInputStream().readAllBytes(), UTF_8))
                    .results()
                    .map(found -> found.group(1))
                    .filter(file -> !file.matches("(/usr)?/lib(64)?/.*"))
                    .map(Path::of);
        } catch (IOException noLdd) {
            return Stream.empty();
        }
    }

    private static Build compile(
            Plugin plugin, Defines macros, Toolchain toolchain, TempFolder folder, Map<String, String> environment) {
        List<String> definitions = macros.definitions().map(each -> "-D" + each).toList();
        Path library = folder.resolve("plugin.so");
        Path rule = folder.resolve("plugin.d");
        List<String> linking = Lists.concat(Toolchain.words(environment.getOrDefault("LDFLAGS", "")), plugin.flags());
        List<String> arguments =
                List.of("-shared", "-MD", "-MT", "plugin", "-MF", rule.toString(), "-o", library.toString());
        // Code without OpenMP then has no runtime, and may spread threads of its own over the team's CPUs. The linker
        // also lists the files that it opens.
        List<String> libraries = List.of("-Xlinker", "--as-needed", "-lm", "-Xlinker", "-t");
        String printed;
        try {
            printed = toolchain.run(Lists.concat(
                    arguments,
                    definitions,
                    List.of(plugin.file().toAbsolutePath().toString()),
                    linking,
                    libraries));
        } catch (UnavailableException failure) {
            throw new InputException("the plug-in " + plugin.file() + ": " + failure.getMessage(), failure);
        }
        Stream<String> linked =
                printed.lines().map(line -> line.replaceFirst("^\\((.*)\\).*|^(.*\\.a)\\(.*\\)$", "$1$2"));
        Stream<String> inputs = Stream.concat(prerequisites(rule), linked)
                .distinct()
                .filter(name -> new File(name).isFile())
                .map(name -> digestOf(Path.of(name)));
        String codePath = String.join(" ", Lists.concat(List.of(toolchain.describe()), definitions, linking));
        String digest = digestOf(codePath + digestOf(plugin.file()) + inputs.toList());
        return new Build(library.toString(), digest, Optional.of(codePath), toolchain.warnings());
    }

    private static String digestOf(String text) {
        return LibraryFolder.digest(text.getBytes(UTF_8));
    }

    private static String digestOf(Path path) {
        File file = path.toFile();
        return file.length() > MOST_HASHED_BYTES
                ? digestOf(file.length() + " " + file.lastModified())
                : LibraryFolder.digest(Plugin.read(path));
    }

    /** The files that a rule for make names. */
    private static Stream<String> prerequisites(Path rule) {
        return Stream.of(new String(Plugin.read(rule), UTF_8).split("(?<!\\\\)\\s+|\\\\\n"))
                .map(word -> word.replaceAll("\\\\([ #])|\\$(\\$)", "$1$2"));
    }
}
