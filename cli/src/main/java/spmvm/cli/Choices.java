package spmvm.cli;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;
import spmvm.io.UsageException;
import spmvm.kernel.Variant;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.run.AlphaMode;
import spmvm.run.Format;
import spmvm.run.Reorder;

/** Reads option values that are one of a few words. */
final class Choices {
    private Choices() {}

    static void register(CommandLine commandLine) {
        register(commandLine, Format.class);
        register(commandLine, Precision.class);
        register(commandLine, Permute.class);
        register(commandLine, Reorder.class);
        register(commandLine, AlphaMode.class);
        register(commandLine, Variant.class);
    }

    private static <T> void register(CommandLine commandLine, Class<T> type) {
        List<T> choices = List.of(requireNonNull(type.getEnumConstants()));
        commandLine.registerConverter(
                type,
                word -> find(word, choices)
                        .orElseThrow(() -> new TypeConversionException("'" + word + "' is not one of " + choices)));
    }

    private static <T> Optional<T> find(String word, List<T> choices) {
        return choices.stream()
                .filter(choice -> choice.toString().equalsIgnoreCase(word.strip()))
                .findFirst();
    }

    /** For options that take only some of a type's values. */
    static <T> List<T> among(String option, List<String> words, List<T> choices) {
        return words.stream()
                .map(word -> find(word, choices)
                        .orElseThrow(() -> new UsageException(option + ": '" + word + "' is not one of " + choices)))
                .distinct()
                .toList();
    }
}
