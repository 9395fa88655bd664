package spmvm.testing;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.c.CCompiler;
import spmvm.cpu.jit.StyleChooser;

/** The C compilers that the tests run on. */
public final class Compilers {

    private static final Map<String, CCompiler> FOUND = new ConcurrentHashMap<>();

    private Compilers() {}

    /** It takes CFLAGS from the environment, and treats warnings as errors, but for those on vectors wider than this processor's, which tests ask for. */
    public static CpuBackend backend(String command) {
        CCompiler compiler = FOUND.computeIfAbsent(
                command,
                _ -> new CCompiler(
                        Path.of("target/native"),
                        Map.of(
                                "CC",
                                Needs.command(command),
                                "CFLAGS",
                                "-Werror -Wno-psabi " + System.getenv().getOrDefault("CFLAGS", ""))));
        return new CpuBackend(List.of(), StyleChooser.measuring(compiler));
    }
}
