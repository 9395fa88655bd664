package spmvm.bench.plugin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.option.Defines;
import spmvm.kernel.Operation;
import spmvm.machine.io.InputException;
import spmvm.machine.io.UsageException;
import spmvm.matrix.Precision;

/**
 * A value of {@code --plugin}.
 *
 * @param label what tells it from the run's others: the file's name if that does
 * @param timeoutSeconds for each call of it, if that was given
 * @param names the identifiers in its code and in the headers beside it
 * @param flags what it must be built with, beside the user's flags
 */
public record Plugin(
        Path file, String label, Kind kind, @Nullable Double timeoutSeconds, Set<String> names, List<String> flags) {
    private static final String REAL = "SPMVM_REAL";
    private static final String VECTORS = "SPMVM_VECTORS";

    public enum Kind {
        C("\\.c"),
        CPP("\\.(cpp|cc|cxx|C)"),
        CUDA("\\.cu"),
        HIP("\\.hip"),
        LIBRARY("\\.so(\\.\\d+)*"),
        OPENCL("\\.cl");
        private final String suffix;

        Kind(String suffix) {
            this.suffix = suffix;
        }
    }

    /** Throws {@link UsageException} for a name that tells no kind, and {@link InputException} for a file that is not there. */
    public static List<Plugin> of(List<Path> given, @Nullable Double timeoutSeconds) {
        List<Path> files = given.stream().map(Path::normalize).distinct().toList();
        List<Path> names = files.stream().map(Path::getFileName).toList();
        return files.stream()
                .map(file -> of(
                        file,
                        String.valueOf(
                                Collections.frequency(names, file.getFileName()) > 1 ? file : file.getFileName()),
                        timeoutSeconds,
                        List.of()))
                .toList();
    }

    static Plugin of(Path file, String label, @Nullable Double timeoutSeconds, List<String> flags) {
        Kind kind = Stream.of(Kind.values())
                .filter(each -> file.toString().matches("(?s).*" + each.suffix))
                .findFirst()
                .orElseThrow(() -> new UsageException(
                        "the plug-in " + file + ": the name must end in .cu, .hip, .c, .cpp, .so or .cl"));
        if (!Files.isRegularFile(file)) {
            throw new InputException("the plug-in " + file + ": no such file");
        }
        String code = kind == Kind.LIBRARY
                ? new String(read(file), ISO_8859_1)
                : PluginSource.of(file).replaceAll("(?s)/\\*.*?\\*/|//[^\\n]*", " ");
        Set<String> names = Pattern.compile(kind == Kind.LIBRARY ? "spmvm_\\w+" : "\\w+")
                .matcher(code)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toUnmodifiableSet());
        return new Plugin(file, label, kind, timeoutSeconds, names, flags);
    }

    static byte[] read(Path file) {
        try {
            return Files.readAllBytes(file);
        } catch (IOException failure) {
            throw InputException.unreadable(file.toString(), failure);
        }
    }

    /** Whether x and y live on a device of its own between the products. */
    public boolean keepsVectors() {
        return names.contains("spmvm_set_vectors") && !names.contains("spmvm_multiply");
    }

    /** The formats whose arrays it takes. */
    public List<Format> formats() {
        if (kind != Kind.OPENCL) {
            return List.of(Formats.CRS);
        }
        List<Format> formats = Stream.of(Formats.CRS, Formats.SELL)
                .filter(format -> names.contains("spmvm_" + format))
                .toList();
        if (formats.isEmpty()) {
            throw new InputException("the plug-in " + file + ": it has no kernel spmvm_crs or spmvm_sell");
        }
        return formats;
    }

    /** Why it cannot be built for an operation, if it cannot. */
    public Optional<String> refusal(Operation operation) {
        if (operation.complex() || (operation.mixed() && kind != Kind.OPENCL)) {
            return Optional.of("this plug-in multiplies real numbers, all of one precision");
        }
        if (operation.precision() != Precision.DOUBLE && kind != Kind.OPENCL && !names.contains(REAL)) {
            return Optional.of(
                    "this plug-in multiplies doubles; a source that uses " + REAL + " is built for single too");
        }
        if (operation.vectors() > 1 && !names.contains(VECTORS)) {
            return Optional.of(
                    "this plug-in multiplies a single vector; a source that uses " + VECTORS + " is built for several");
        }
        return Optional.empty();
    }

    /** The macros that it mentions. It is measured only once for all values of the others. */
    public Defines used(Defines defines) {
        return defines.only(names::contains);
    }

    /** All that it is built with for an operation. */
    Defines macros(Defines defines, Operation operation) {
        String real = operation.precision() == Precision.DOUBLE ? "double" : "float";
        Defines ours = Defines.NONE
                .with(REAL, real)
                .with(VECTORS, Integer.toString(operation.vectors()))
                .only(names::contains);
        Map<String, String> all = new HashMap<>(used(defines).macros());
        all.putAll(ours.macros());
        return new Defines(all);
    }
}
