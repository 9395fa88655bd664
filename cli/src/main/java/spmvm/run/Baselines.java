package spmvm.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;

/** The baselines of one matrix, kept ready for one thread count at a time. */
final class Baselines implements AutoCloseable {
    private final Function<Configuration, Trial> prepare;
    private final Map<Configuration, Trial> ready = new HashMap<>();

    Baselines(Function<Configuration, Trial> prepare) {
        this.prepare = prepare;
    }

    Trial get(Configuration baseline) {
        if (ready.keySet().stream()
                .anyMatch(
                        other -> other.options().threads() != baseline.options().threads())) {
            close();
        }
        return ready.computeIfAbsent(baseline, prepare);
    }

    /** Those that a configuration can fairly be timed against. The others add a warning. */
    List<Trial> rivalsOf(Configuration configuration, List<BackendKind> kinds, List<String> warnings) {
        List<Trial> rivals = new ArrayList<>();
        for (BackendKind kind : configuration.backend().isBaseline() ? List.<BackendKind>of() : kinds) {
            try {
                if (configuration.options().precision() != Precision.DOUBLE) {
                    throw new UnavailableException("it runs in double precision");
                }
                Trial rival =
                        get(Configuration.baseline(kind, configuration.options().threads()));
                if (rival.isRight()) {
                    rivals.add(rival);
                } else {
                    warnings.add("no speed-up over " + kind + ": its result is wrong");
                }
            } catch (UnavailableException unusable) {
                warnings.add("no speed-up over " + kind + ": " + unusable.getMessage());
            }
        }
        return rivals;
    }

    @Override
    public void close() {
        ready.values().forEach(Trial::close);
        ready.clear();
    }
}
