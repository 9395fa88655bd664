package spmvm.bench.tune;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import spmvm.bench.run.LocalWorkload;
import spmvm.bench.run.Pipeline;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.machine.io.Terminal;
import spmvm.matrix.ReverseCuthillMcKee;
import spmvm.support.UnavailableException;

/** The matrix in each numbering that the tuner may use. RCM is computed when it is first asked for. */
final class Numberings implements AutoCloseable {

    /** RCM is expected to win if it makes the rows read at most this share of the lines. */
    private static final double PROMISING_SHARE = 0.5;

    private final LocalWorkload loaded;
    private final Function<LocalWorkload, Pipeline> pipelines;
    private final Terminal terminal;
    private final List<Reorder> allowed;
    private final Map<Reorder, Numbered> made = new EnumMap<>(Reorder.class);

    record Numbered(LocalWorkload workload, Pipeline pipeline) {}

    /** Allows those that were asked for, or else RCM too if the pattern suggests it. */
    Numberings(LocalWorkload loaded, Request request, Function<LocalWorkload, Pipeline> pipelines, Terminal terminal) {
        this.loaded = loaded;
        this.pipelines = pipelines;
        this.terminal = terminal;
        boolean isOpen = !request.given().containsKey(Options.REORDER) && ReverseCuthillMcKee.mayPay(loaded.matrix());
        allowed = isOpen ? List.of(Reorder.NONE, Reorder.RCM) : request.all(Options.REORDER);
    }

    /** Throws {@link UnavailableException} if the matrix cannot be numbered so. */
    Numbered get(Reorder reorder) {
        return made.computeIfAbsent(reorder, _ -> {
            LocalWorkload workload = loaded.numbered(reorder, terminal);
            return new Numbered(workload, pipelines.apply(workload));
        });
    }

    boolean allows(Reorder reorder) {
        return allowed.contains(reorder);
    }

    /** Those that are allowed, with the one first that the pattern favours. */
    List<Reorder> byPromise() {
        if (!allows(Reorder.NONE) || !allows(Reorder.RCM)) {
            return List.of(allowed.getFirst());
        }
        return favoursRcm() ? List.of(Reorder.RCM, Reorder.NONE) : List.of(Reorder.NONE, Reorder.RCM);
    }

    private boolean favoursRcm() {
        if (!ReverseCuthillMcKee.mayPay(loaded.matrix())
                || !ReverseCuthillMcKee.hasLocalNeighbourhoods(loaded.matrix())) {
            return false;
        }
        double stretches = ReverseCuthillMcKee.stretchesOfX(loaded.matrix());
        try {
            return ReverseCuthillMcKee.stretchesOfX(get(Reorder.RCM).workload().matrix()) < PROMISING_SHARE * stretches;
        } catch (UnavailableException | OutOfMemoryError impossible) {
            return false; // The race will try again, and record the reason.
        }
    }

    void endRace() {
        made.values().forEach(numbered -> numbered.workload().endRace());
    }

    @Override
    public void close() {
        made.values().forEach(numbered -> numbered.pipeline().close());
    }
}
