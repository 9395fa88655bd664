package spmvm.results.compare;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Settings;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** Finds, for each record of one file, the record of the other that measures the same. */
final class Pairing {
    /** One of the two may be missing. */
    record Pair(@Nullable Result before, @Nullable Result after) {}

    /** Matrices of one name are told apart by the first of these that they have in common. One that is left over on each side makes a pair too. */
    private static final List<Function<MatrixInfo, Object>> LIKENESSES =
            List.of(MatrixInfo::source, matrix -> String.valueOf(matrix.fingerprint()));

    private Pairing() {}

    static List<Pair> of(Document before, Document after) {
        boolean tuned = before.tuning() != null && after.tuning() != null;
        Map<List<Object>, List<Result>> old = groups(before, tuned);
        Map<List<Object>, List<Result>> current = groups(after, tuned);
        return Lists.concat(old.keySet(), current.keySet()).stream()
                .distinct()
                .flatMap(key -> match(old.getOrDefault(key, List.of()), current.getOrDefault(key, List.of())).stream())
                .toList();
    }

    /** By matrix name and configuration. The winners of two tunings belong together, whatever they are. */
    private static Map<List<Object>, List<Result>> groups(Document document, boolean tuned) {
        Map<List<Object>, Map<String, Result>> bySource = new LinkedHashMap<>();
        for (Result result : document.results()) {
            Settings identity = result.settings().identity();
            Object task = tuned && result.equals(document.results().getFirst()) ? identity.work() : identity;

            bySource.computeIfAbsent(List.of(result.matrix().name(), task), _ -> new LinkedHashMap<>())
                    .merge(result.matrix().source(), result, Result::orLater);
        }
        Map<List<Object>, List<Result>> groups = new LinkedHashMap<>();
        bySource.forEach((key, results) -> groups.put(key, List.copyOf(results.values())));
        return groups;
    }

    private static List<Pair> match(List<Result> before, List<Result> after) {
        List<Result> old = before;
        List<Result> current = after;
        List<Pair> pairs = new ArrayList<>();
        for (Function<MatrixInfo, Object> likeness : LIKENESSES) {
            Map<Object, List<Result>> free = Lists.groupedBy(current, result -> likeness.apply(result.matrix()));
            List<Result> unmatched = new ArrayList<>();
            for (Result was : old) {
                List<Result> alike = free.getOrDefault(likeness.apply(was.matrix()), List.of());
                if (alike.isEmpty()) {
                    unmatched.add(was);
                } else {
                    pairs.add(new Pair(was, alike.removeFirst()));
                }
            }
            old = unmatched;
            current = free.values().stream().flatMap(List::stream).toList();
        }
        if (old.size() == 1 && current.size() == 1) {
            pairs.add(new Pair(old.getFirst(), current.getFirst()));
        } else {
            old.forEach(was -> pairs.add(new Pair(was, null)));
            current.forEach(is -> pairs.add(new Pair(null, is)));
        }
        return pairs;
    }
}
