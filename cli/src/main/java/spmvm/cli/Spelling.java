package spmvm.cli;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Finds the command that a typo stands for. picocli goes by pairs of letters, and so misses two that have changed places. */
final class Spelling {
    private Spelling() {}

    /** The first name with the same letters but for one that is missing, extra or wrong. */
    static Optional<String> nearest(String word, Collection<String> names) {
        return names.stream()
                .filter(name -> !name.equals(word) && unmatched(word, name) <= 1 && unmatched(name, word) <= 1)
                .findFirst();
    }

    private static long unmatched(String word, String other) {
        List<Integer> letters =
                new ArrayList<>(word.toLowerCase(Locale.ROOT).chars().boxed().toList());
        other.toLowerCase(Locale.ROOT).chars().boxed().forEach(letters::remove);
        return letters.size();
    }
}
