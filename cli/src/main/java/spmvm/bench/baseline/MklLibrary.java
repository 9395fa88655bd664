package spmvm.bench.baseline;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.machine.io.UserCache;
import spmvm.support.NativeLibrary;
import spmvm.support.UnavailableException;

/** Finds and loads MKL, with its OpenMP threads pinned as ours are. It stays loaded until the process ends. */
final class MklLibrary {
    /** The newest first. pip's copy has no name without a version. */
    private static final List<String> NAMES = List.of("libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so");

    private static @Nullable NativeLibrary loaded;
    /** The one beside MKL. It may be a link to a library of another name, and then cannot be found again by its own. */
    private static Optional<NativeLibrary> ownOpenMp = Optional.empty();

    private MklLibrary() {}

    static synchronized NativeLibrary load() {
        if (loaded == null) {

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

    static synchronized NativeLibrary openMp() {
        return ownOpenMp
                .or(() -> Stream.of("libiomp5.so", "libomp.so.5")
                        .flatMap(name -> NativeLibrary.load(name).stream())
                        .findFirst())
                .orElseThrow(() -> new UnavailableException(
                        "MKL's OpenMP library, libiomp5.so, was not found; add its folder to LD_LIBRARY_PATH"));
    }

    private static Stream<Path> folders() {
        Stream<Path> root = Stream.of("MKLROOT", "VIRTUAL_ENV", "CONDA_PREFIX")
                .flatMap(name -> UserCache.variable(name).stream())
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
        OpenMp.clearVariables();
        NativeLibrary.setVariable(
                "KMP_AFFINITY", "norespect,granularity=fine,proclist=[" + OpenMp.cpuList() + "],explicit");
        NativeLibrary.setVariable("KMP_BLOCKTIME", Long.toString(OpenMp.SPIN_TIME.toMillis()));
        NativeLibrary.setVariable("MKL_INTERFACE_LAYER", "LP64");
        NativeLibrary.setVariable("MKL_THREADING_LAYER", "INTEL");
    }

    private static NativeLibrary open(Path library) {
        // MKL looks for OpenMP by name alone, and ends the process if that fails. Beside it or in oneAPI's layout, we
        // find it first.
        ownOpenMp = Stream.of("libiomp5.so", "../../../compiler/latest/lib/libiomp5.so")
                .map(library::resolveSibling)
                .filter(Files::isRegularFile)
                .findFirst()
                .flatMap(openMp -> NativeLibrary.load(openMp.toAbsolutePath().toString(), NativeLibrary.GLOBAL));
        return NativeLibrary.load(library.toAbsolutePath().toString())
                .orElseThrow(() -> new UnavailableException(
                        "cannot load " + library + "; it is damaged or for another processor"));
    }

    private static NativeLibrary openFromSystem() {
        return NAMES.stream()
                .flatMap(name -> NativeLibrary.load(name).stream())
                .findFirst()
                .orElseThrow(() -> new UnavailableException("Intel MKL was not found in MKLROOT, the library path or "
                        + UserCache.folder().resolve("mkl")
                        + "; run scripts/install-mkl (bin/spmvm-install-mkl in the package) to fetch it"));
    }
}
