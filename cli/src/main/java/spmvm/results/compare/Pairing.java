package spmvm.results.compare;

import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.input.generate.StandardSuite;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** Finds, for each record of one file, the record of the other that measures the same. */
final class Pairing {
    /** One of the two may be missing. */
    record Pair(@Nullable Result before, @Nullable Result after) {
        /** Whether its matrices come from one generator, at different sizes. */
        boolean differsInSize() {
            return before != null
                    && after != null
                    && !before.matrix().name().equals(after.matrix().name());
        }
    }

    /** A record, with what it measures. Two tunings' winners do the same task, whatever they are. */
    private record Entry(Result result, Settings task, Settings taskOnAnyMachine) {
        MatrixInfo matrix() {
            return result.matrix();
        }
    }

    private final List<Entry> old;
    private final List<Entry> current;
    private final IdentityHashMap<Entry, Entry> partners = new IdentityHashMap<>();

    private Pairing(Document before, Document after) {
        boolean tuned = before.tuning() != null && after.tuning() != null;
        old = entriesOf(before, tuned);
        current = entriesOf(after, tuned);
    }

    static List<Pair> of(Document before, Document after) {
        Pairing pairing = new Pairing(before, after);
        boolean isOneMachine = before.isOnHardwareOf(after);
        boolean isSuite = Stream.of(before, after)
                .allMatch(run -> run.command().stream().anyMatch(word -> word.endsWith(StandardSuite.SPEC)));
        for (Function<Entry, Settings> task : isOneMachine
                ? List.<Function<Entry, Settings>>of(Entry::task)
                : List.<Function<Entry, Settings>>of(Entry::taskOnAnyMachine, Entry::task)) {
            // Matrices of one name are told apart by their source, or else by their content.
            pairing.match(
                    entry -> List.of(
                            task.apply(entry),
                            entry.matrix().name(),
                            entry.matrix().source()),
                    false);
            pairing.match(
                    entry -> List.of(
                            task.apply(entry),
                            entry.matrix().name(),
                            String.valueOf(entry.matrix().fingerprint())),
                    false);
            pairing.match(entry -> List.of(task.apply(entry), entry.matrix().name()), true);
            if (isSuite || !isOneMachine) {
                pairing.match(
                        entry -> List.of(
                                task.apply(entry),
                                GeneratedMatrix.withoutSize(entry.matrix().name())),
                        true);
            }
        }
        return pairing.pairs();
    }

    private static List<Entry> entriesOf(Document document, boolean tuned) {
        Map<List<Object>, Entry> latest = new LinkedHashMap<>();
        for (Result result : document.results()) {
            Settings identity = result.settings().identity();
            Settings task = tuned && result.equals(document.results().getFirst()) ? identity.work() : identity;
            boolean usesAllCores =
                    Objects.equals(task.get(Options.THREADS), document.machine().cores());
            latest.merge(
                    List.of(result.matrix().name(), result.matrix().source(), task),
                    new Entry(result, task, usesAllCores ? task.without(Options.THREADS) : task),
                    (earlier, later) ->
                            earlier.result().orLater(later.result()).equals(later.result()) ? later : earlier);
        }
        return List.copyOf(latest.values());
    }

    /** Pairs those that are still alone and have the same key. With {@code onlyIfUnique}, no other may have it. */
    private void match(Function<Entry, List<Object>> key, boolean onlyIfUnique) {
        Map<List<Object>, List<Entry>> free = Lists.groupedBy(unpaired(current), key);
        Lists.groupedBy(unpaired(old), key).forEach((common, earlier) -> {
            List<Entry> later = free.getOrDefault(common, List.of());
            boolean isClear = !onlyIfUnique || (earlier.size() == 1 && later.size() == 1);
            for (int i = 0; isClear && i < Math.min(earlier.size(), later.size()); i++) {
                partners.put(earlier.get(i), later.get(i));
                partners.put(later.get(i), earlier.get(i));
            }
        });
    }

    private List<Entry> unpaired(List<Entry> entries) {
        return entries.stream().filter(entry -> !partners.containsKey(entry)).toList();
    }

    private List<Pair> pairs() {
        return Stream.concat(
                        old.stream()
                                .map(was -> new Pair(
                                        was.result(),
                                        partners.containsKey(was)
                                                ? partners.get(was).result()
                                                : null)),
                        unpaired(current).stream().map(is -> new Pair(null, is.result())))
                .toList();
    }
}
