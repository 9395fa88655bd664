package spmvm.baseline;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.Affinity;
import spmvm.io.UserCache;
import spmvm.support.NativeFunction;
import spmvm.support.UnavailableException;

/** Finds and loads MKL, with its OpenMP threads pinned as ours are. It stays loaded until the process ends. */
final class MklLibrary {
    /** MKL's threads spin this long after a product, and then sleep. */
    static final Duration SPIN_TIME = Duration.ofMillis(2);

    private static final List<String> NAMES = List.of("libmkl_rt.so.2", "libmkl_rt.so");
    private static final int RTLD_LAZY_GLOBAL = 0x101;
    private static @Nullable SymbolLookup loaded;

    private MklLibrary() {}

    static synchronized SymbolLookup load() {
        if (loaded == null) {
            if (Affinity.allowedCpus().isEmpty()) {
                throw new UnavailableException("the MKL baseline needs Linux");
            }
            configureThreads();
            loaded = folders()
                    .flatMap(folder -> NAMES.stream().map(folder::resolve))
                    .filter(Files::isRegularFile)
                    .findFirst()
                    .map(MklLibrary::open)
                    .orElseGet(MklLibrary::openFromSystem);
        }
        return loaded;
    }

    /**
     * Gives a way to wake a team of MKL's threads, by a parallel region that does nothing. Our own threads are awake when
     * their clock starts, so MKL's must be too.
     */
    static IntConsumer teamWaker() {
        SymbolLookup openMp = Stream.of("libiomp5.so", "libomp.so.5")
                .flatMap(name -> NativeFunction.library(name).stream())
                .findFirst()
                .orElseThrow(() -> new UnavailableException(
                        "MKL's OpenMP library, libiomp5.so, was not found; add its folder to LD_LIBRARY_PATH"));
        NativeFunction parallel = NativeFunction.of(
                openMp, "GOMP_parallel", FunctionDescriptor.ofVoid(ADDRESS, ADDRESS, JAVA_INT, JAVA_INT));
        MemorySegment nothing = NativeFunction.libc().findOrThrow("getpid");
        return threads -> parallel.call(nothing, MemorySegment.NULL, threads, 0);
    }

    private static Stream<Path> folders() {
        Stream<Path> root = UserCache.variable("MKLROOT").stream()
                .flatMap(home -> Stream.of("lib", "lib/intel64", "").map(Path.of(home)::resolve));
        Stream<Path> libraryPath = UserCache.variable("LD_LIBRARY_PATH").stream()
                .flatMap(list -> Stream.of(list.split(":")))
                .filter(entry -> !entry.isEmpty())
                .map(Path::of);
        return Stream.of(root, libraryPath, Stream.of(UserCache.folder().resolve("mkl")))
                .flatMap(Function.identity());
    }

    /** "norespect", because OpenMP would otherwise confine all its threads to the CPU of a caller that is pinned. */
    private static void configureThreads() {
        String cpus = Affinity.allowedCpus().stream().map(String::valueOf).collect(Collectors.joining(","));
        setVariable("KMP_AFFINITY", "norespect,granularity=fine,proclist=[" + cpus + "],explicit");
        setVariable("KMP_BLOCKTIME", Long.toString(SPIN_TIME.toMillis()));
        setVariable("MKL_INTERFACE_LAYER", "LP64");
        setVariable("MKL_THREADING_LAYER", "INTEL");
    }

    private static void setVariable(String name, String value) {
        try (Arena arena = Arena.ofConfined()) {
            NativeFunction.returningInt(NativeFunction.libc(), "setenv", ADDRESS, ADDRESS, JAVA_INT)
                    .call(arena.allocateFrom(name), arena.allocateFrom(value), 1);
        }
    }

    private static SymbolLookup open(Path library) {
        // MKL looks for OpenMP by name alone, and ends the process if that fails. Beside it or in oneAPI's layout, we
        // find it first.
        Stream.of("libiomp5.so", "../../../compiler/latest/lib/libiomp5.so")
                .map(library::resolveSibling)
                .filter(Files::isRegularFile)
                .findFirst()
                .ifPresent(openMp -> {
                    try (Arena arena = Arena.ofConfined()) {
                        NativeFunction.of(
                                        NativeFunction.libc(),
                                        "dlopen",
                                        FunctionDescriptor.of(JAVA_LONG, ADDRESS, JAVA_INT))
                                .call(arena.allocateFrom(openMp.toAbsolutePath().toString()), RTLD_LAZY_GLOBAL);
                    }
                });
        return NativeFunction.library(library.toAbsolutePath().toString())
                .orElseThrow(() -> new UnavailableException(
                        "cannot load " + library + "; it is damaged or for another processor"));
    }

    private static SymbolLookup openFromSystem() {
        return NativeFunction.library(NAMES.getFirst())
                .orElseThrow(() -> new UnavailableException("Intel MKL was not found in MKLROOT, the library path or "
                        + UserCache.folder().resolve("mkl")
                        + "; run scripts/install-mkl (bin/spmvm-install-mkl in the package) to fetch it"));
    }
}
