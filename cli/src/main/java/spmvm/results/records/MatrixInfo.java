package spmvm.results.records;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The matrix of a record, as it was multiplied. Its figures are null if it could not be loaded.
 *
 * @param source what {@code --matrix} was given
 * @param fingerprint a hash of its size and entries
 * @param randomValues what {@code --random-values} gave it, if anything
 */
public record MatrixInfo(
        String name,
        String source,
        boolean synthetic,
        @Nullable Integer rows,
        @Nullable Integer cols,
        @Nullable Long nnz,
        @Nullable Double nnzPerRow,
        @Nullable Double zeta,
        @Nullable String fingerprint,
        @Nullable Values randomValues) {
    public enum Values {
        GENERAL,
        SYMMETRIC;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A name that tells this matrix from those of the same name, by their sources: its own if that does, or else its source, or else that with its fingerprint. */
    private String labelAmong(Map<String, List<MatrixInfo>> namesakes) {
        String label = namesakes.size() <= 1 ? name : source + (randomValues == null ? "" : " (random values)");
        boolean changed = namesakes.getOrDefault(source, List.of()).stream()
                .anyMatch(other -> other.fingerprint != null && !other.fingerprint.equals(fingerprint));
        return fingerprint != null && changed
                ? label + " #" + fingerprint.substring(0, Math.min(6, fingerprint.length()))
                : label;
    }

    /** The words that name a record's source on a command line. */
    public static List<String> argumentsFor(String source) {
        return List.of(("--matrix\0" + source.replaceFirst(" --read (\\S+)$", "\0--read\0$1")).split("\0"));
    }

    /** The labels of the matrices of some records. */
    public static Function<Result, String> labels(List<Result> results) {
        return labelsAmong(results.stream().map(Result::matrix).toList()).compose(Result::matrix);
    }

    public static Function<MatrixInfo, String> labelsAmong(List<MatrixInfo> all) {
        Map<String, Map<String, List<MatrixInfo>>> byName = all.stream()
                .distinct()
                .collect(Collectors.groupingBy(MatrixInfo::name, Collectors.groupingBy(MatrixInfo::source)));
        return matrix -> matrix.labelAmong(byName.getOrDefault(matrix.name(), Map.of()));
    }
}
