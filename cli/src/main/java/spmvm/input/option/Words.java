package spmvm.input.option;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import spmvm.machine.io.UsageException;

/** Reads option values that are one of a few words. */
public final class Words {
    private Words() {}

    /** Case does not matter, and CSR is the other common name of CRS. */
    static String canonical(String word) {
        return word.strip().toLowerCase(Locale.ROOT).replace("csr", "crs");
    }

    static <T> Optional<T> find(String word, List<T> choices) {

        return choices.stream()
                .filter(choice -> choice.toString().equalsIgnoreCase(canonical(word)))
                .findFirst();
    }

    /** The distinct choices that the words name. Throws {@link UsageException} for any other word. */
    public static <T> List<T> among(String option, List<String> words, List<T> choices) {
        if (words.isEmpty()) {
            throw new UsageException(option + " is empty");
        }
        return words.stream()
                .map(word -> find(word, choices)
                        .orElseThrow(() -> new UsageException(option + ": '" + word + "' is not one of " + choices)))
                .distinct()
                .toList();
    }

    public static String list(Collection<?> choices) {
        return choices.stream().map(Object::toString).collect(Collectors.joining(", "));
    }
}
