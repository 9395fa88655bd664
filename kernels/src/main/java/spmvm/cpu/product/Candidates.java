package spmvm.cpu.product;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Prefetch;
import spmvm.cpu.loop.XAccess;
import spmvm.kernel.Choices;
import spmvm.kernel.WorkPlan;
import spmvm.matrix.SparseMatrix;

/** The plans that can multiply a product: one for each way of making the choices that are open. */
final class Candidates {
    private static final int USUAL_DISTANCE = 512;

    /**
     * Loops are called on slices of work, so that the JIT compiles them as whole methods. Some go through a slice as
     * several streams, and shorter ones would end before the prefetchers are up to speed.
     */
    private static final int LONGEST_SLICE = 1 << 19;

    private static final int SHORTEST_SLICE = 1 << 16;

    /**
     * Some loops pass over a slice's part of x and y several times, so a slice gets one entry for each of this many
     * bytes of its thread's cache.
     */
    private static final int CACHE_BYTES_PER_WORK = 16;

    /** A trial streams this many times what its threads' caches hold, and at least these bytes for each. */
    private static final int TRIED_CACHES = 4;

    private static final long FEWEST_TRIED_BYTES = 32L << 20;

    private final Product product;
    private final Placement placement;
    private final SparseMatrix matrix;
    private final WorkPlan tasks;
    private final Optional<ReadAhead> readAhead;
    private final List<UnaryOperator<Choices>> changes = new ArrayList<>();
    private Choices first;

    Candidates(Product product, Placement placement) {
        this.product = product;
        this.placement = placement;
        matrix = placement.matrix();
        tasks = product.fixedTasks()
                .orElseGet(() -> new WorkPlan(
                        matrix, placement.threads(), placement.options().schedule()));
        first = placement.chosen();
        offerStyles(product.forms());
        readAhead = product.forms().mayReadAhead() ? ReadAhead.of(placement, product.vectors()) : Optional.empty();
        if (readAhead.isPresent()) {
            offer(Choices.READ_AHEAD, false, List.of(true));
        }
        if (product.fixedTasks().isEmpty()) {
            offerSlices();
        }
    }

    /** Begins with {@code usual} and tries the {@code others} against it, unless the options fix the choice. */
    private <K> void offer(Choices.Key<K> key, K usual, List<K> others) {
        Optional<K> fixed = placement.options().choices().get(key);
        first = first.with(key, fixed.orElse(usual));
        if (fixed.isEmpty()) {
            others.forEach(other -> changes.add(choices -> choices.with(key, other)));
        }
    }

    private void offerStyles(LoopForms forms) {
        LoopStyle widest = forms.widest();
        boolean scattered = forms.reading().isScattered();
        if (forms.reading().allowsNarrowing()
                && widest.access() == XAccess.LOADS
                && !widest.isScalar()
                && !placement.options().variant().namesWidth()) {
            // A load for each lane costs the same in any width, so wider vectors must show a gain.
            offer(Choices.VECTOR_BITS, LoopStyle.HARMLESS_BITS, List.of(widest.bits()));
            first = first.with(Choices.VECTOR_BITS, styleFor(first).bits());
        }
        if (scattered && widest.withIndicesInWords().indicesInWords()) {
            offer(Choices.INDICES_IN_WORDS, false, List.of(true));
        }
        if (placement.compiler().canPrefetch()) {
            if (scattered) {
                offer(Choices.PREFETCH_X, false, List.of(true));
            }
            offer(Choices.NON_TEMPORAL, false, List.of(true));
            offer(Choices.PREFETCH, USUAL_DISTANCE, List.of(0));
        }
    }

    private void offerSlices() {
        long cacheBytes = placement.team().cacheBytesEach().orElse(Long.MAX_VALUE);
        int work = Math.clamp(cacheBytes / CACHE_BYTES_PER_WORK, SHORTEST_SLICE, LONGEST_SLICE);
        boolean fillsASlice = matrix.workBefore(matrix.units()) / placement.threads() > work;
        offer(Choices.SLICE, work, fillsASlice ? List.of(work / 4, 4 * work) : List.of());
    }

    /** The choices that hold unless a trial finds better ones. */
    Choices first() {
        return first;
    }

    /** What the trials try, in order, each on the best choices so far. */
    List<UnaryOperator<Choices>> changes() {
        return changes;
    }

    WorkPlan tasks() {
        return tasks;
    }

    private LoopStyle styleFor(Choices choices) {
        LoopStyle widest = product.forms().widest();
        int distance = choices.get(Choices.PREFETCH).orElse(0);
        int xDistance = choices.isOn(Choices.PREFETCH_X) ? Math.min(distance, Prefetch.FARTHEST_X) : 0;
        LoopStyle style = choices.get(Choices.VECTOR_BITS)
                .map(widest::withAtMostBits)
                .orElse(widest)
                .with(new Prefetch(distance, xDistance, distance > 0 && choices.isOn(Choices.NON_TEMPORAL)))
                .wideningValues(placement.operation().mixed());
        return choices.isOn(Choices.INDICES_IN_WORDS) ? style.withIndicesInWords() : style;
    }

    String nameFor(Choices choices) {
        LoopStyle style = styleFor(choices);
        return product.name(style) + style.prefetch().suffix() + (choices.isOn(Choices.READ_AHEAD) ? "+ahead" : "");
    }

    Plan planFor(Choices choices) {
        return planFor(choices, 1);
    }

    /** The share of each task that a trial needs to run. It comes from memory if the whole does, for threads with this much cache each. */
    double trialShare(OptionalLong cacheBytes) {
        if (cacheBytes.isEmpty() || product.fixedTasks().isPresent()) {
            return 1;
        }
        double bytes =
                (double) placement.threads() * Math.max(FEWEST_TRIED_BYTES, TRIED_CACHES * cacheBytes.getAsLong());
        return Math.min(1, bytes / placement.operation().storedBytes(matrix));
    }

    /** For only the first {@code share} of each task. */
    Plan planFor(Choices choices, double share) {
        // A power of two suits the SELL loop that walks the four quarters of a slice in step.
        int length = choices.get(Choices.SLICE)
                .map(work -> Integer.highestOneBit(WorkPlan.unitsFor(matrix, work)))
                .orElse(Integer.MAX_VALUE);
        return planFor(choices, share, (from, end) -> from + Math.min(length, end - from));
    }

    /** With other slices. {@code endOfSlice} is given the slice's first unit, and the end of its task. */
    Plan planFor(Choices choices, double share, IntBinaryOperator endOfSlice) {
        Units own = product.units(styleFor(choices));
        Units units = choices.isOn(Choices.READ_AHEAD) ? readAhead.orElseThrow().before(own) : own;
        List<Plan.Task> all = new ArrayList<>();
        for (int task = 0; task < tasks.tasks(); task++) {
            List<Plan.Slice> slices = new ArrayList<>();
            int end = tasks.start(task) + (int) Math.ceil(share * (tasks.start(task + 1) - tasks.start(task)));
            for (int from = tasks.start(task), to; from < end; from = to) {
                to = endOfSlice.applyAsInt(from, end);
                slices.add(new Plan.Slice(from, to, units.calls(from, to)));
            }
            all.add(new Plan.Task(slices));
        }
        List<Integer> firstTask = IntStream.rangeClosed(0, placement.threads())
                .mapToObj(tasks::firstTask)
                .toList();
        return product.completing(new Plan.Phase(all, firstTask, Plan.Task.NONE));
    }
}
