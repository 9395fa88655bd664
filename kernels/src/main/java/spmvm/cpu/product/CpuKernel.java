package spmvm.cpu.product;

import java.lang.ref.Reference;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.latency.ProductSampler;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.team.Phase;
import spmvm.cpu.team.ThreadTeam;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Listing;
import spmvm.kernel.Operation;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.StoredVectors;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.kernel.XSampler;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Lifetime;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** A placed product, the plan that its trials have chosen, and the team that runs it. */
public final class CpuKernel implements Kernel {

    private final Placement placement;
    private final Product product;
    private final ThreadTeam team;
    private final SetupTimes setupTimes;
    private final List<Warning> warnings;
    private final Lifetime life;
    private final Candidates candidates;
    private final CompiledLoops loops;
    private final Choices choices;
    private final Plan plan;
    private final Execution execution;

    /** Null unless the products are timed end to end. */
    private final @Nullable CallerVectors callers;

    /** Null until new values have been stored. */
    private @Nullable ValueMap valueMap;

    /** Whether x is not finite, in a format whose padding would spread that. */
    private volatile boolean skipsPadding;

    /** What runs while loads are timed. */
    private @Nullable Sampled sampled;

    private record Sampled(ProductSampler sampler, Execution execution) {}

    /** Takes over the placement, also if it fails. */
    public CpuKernel(Placement placement, Function<Placement, Product> format, List<Warning> warnings, Lifetime life) {
        this.life = life;
        this.placement = placement;
        this.warnings = List.copyOf(warnings);
        team = placement.team();
        loops = new CompiledLoops(placement.compiler());
        try {
            long begun = System.nanoTime();
            product = format.apply(placement);
            long placing = System.nanoTime() - begun - placement.nanosChoosingStyle();
            candidates = new Candidates(product, placement);
            callers = placement.options().get(KernelOptions.END_TO_END) ? reserveCallers() : null;
            Plan first = candidates.planFor(candidates.first());
            loops.build(Lists.concat(List.of(whole(first)), likelyTried()));
            long start = System.nanoTime();
            placement.fill();
            long filled = System.nanoTime();
            Optional<Choices> tried = placement.allowsTrials() && loops.areFastAtOnce(first)
                    ? Trials.run(
                            candidates,
                            candidates.trialShare(team.cacheBytesEach()),
                            candidate -> compile(candidate)::run,
                            placement.options().get(KernelOptions.SECONDS_TO_BEAT))
                    : Optional.empty();
            double trialSeconds = tried.isPresent() ? (System.nanoTime() - filled) * 1e-9 : 0;
            choices = tried.orElse(candidates.first());
            plan = candidates.planFor(choices);
            execution = compile(plan);
            setupTimes = new SetupTimes(
                    (placing + filled - start) * 1e-9, loops.buildSeconds(whole(plan)), null, trialSeconds);
            if (tried.isPresent()) {
                product.vectors().clearY();
            }
        } catch (RuntimeException | Error failure) {
            placement.close();
            throw failure;
        }
    }

    /** The plans that differ from the first in one choice. Their loops are built beside its own, unless a rival may make the trials pointless. */
    private List<Plan> likelyTried() {
        boolean willTry = placement.allowsTrials()
                && Double.isInfinite(placement.options().get(KernelOptions.SECONDS_TO_BEAT));
        return willTry
                ? candidates.changes().stream()
                        .map(change -> candidates.planFor(change.apply(candidates.first())))
                        .toList()
                : List.of();
    }

    private CallerVectors reserveCallers() {
        Operation operation = placement.operation();
        if (operation.isPlain() && !isJitCompiled()) {
            return new NativeVectors(
                    placement, product, copies -> compile(copies).phases());
        }
        SparseMatrix matrix = placement.matrix();
        return new JavaVectors(
                product.vectors(), operation.newVectors(matrix.cols()), operation.newVectors(matrix.rows()));
    }

    /** A product's plan with the generated loops that copy its vectors, if it has any. */
    private Plan whole(Plan multiplying) {
        return callers instanceof NativeVectors vectors ? vectors.around(multiplying) : multiplying;
    }

    private Execution compile(Plan candidate) {
        loops.build(List.of(candidate));
        return new Execution(candidate, team, task -> loops.compile(task.calls()));
    }

    /** Loops check no address, so they must never run on memory that has been freed. */
    private void whileOpen(Runnable access) {
        try {
            life.run(access);
        } finally {
            Reference.reachabilityFence(placement);
        }
    }

    @Override
    public String name() {
        return candidates.nameFor(choices);
    }

    @Override
    public void setX(double[] x) {
        product.vectors().x.order.requireSize(x, placement.operation().width());
        whileOpen(() -> {
            if (callers == null) {
                product.vectors().setX(x);
            } else {
                callers.setX(x);
            }
            skipsPadding = false;
            if (product.guard().isPresent()) {
                placement.forRows(x.length, (from, to) -> inspect(x, from, to));
            }
        });
    }

    private void inspect(double[] x, int from, int to) {
        if (product.guard().isPresent() && !product.guard().get().allows(x, from, to)) {
            skipsPadding = true;
        }
    }

    @Override
    public void clearY() {
        whileOpen(callers == null ? product.vectors()::clearY : callers::clearY);
    }

    @Override
    public double run(int products) {
        double[] seconds = new double[1];
        whileOpen(() -> seconds[0] = team.run(callers == null ? phases() : callers.around(phases()), products));
        return seconds[0];
    }

    private List<? extends Phase> phases() {
        if (sampled != null && sampled.sampler().isArmed()) {
            return sampled.execution().phases();
        }
        return skipsPadding ? List.<Phase>of(this::multiplySkippingPadding) : execution.phases();
    }

    /** One thread does all of it, so that no two add to the same row. */
    private void multiplySkippingPadding(int thread) {
        Precision stored = placement.operation().valuePrecision();
        for (PlacedValues values : thread == 0 ? placement.values() : List.<PlacedValues>of()) {
            double[] source = values.source().get();
            values.entries().forEach((index, row, column) -> {
                double value = valueMap == null
                        ? source[index] * product.factorOf(column)
                        : stored.load(values.array(), index);
                product.vectors().addProduct(row, value, column);
                if (values.mirroring().mirrors(row, column)) {
                    product.vectors().addProduct(column, value, row);
                }
            });
        }
    }

    @Override
    public void readY(double[] y) {
        product.vectors().y.order.requireSize(y, placement.operation().width());
        whileOpen(callers == null ? () -> product.vectors().readY(y) : () -> callers.readY(y));
    }

    /** The copies and the product are one batch of the team, so that the threads are woken only once. */
    @Override
    public void multiply(double[] x, double[] y) {
        if (callers != null) {
            life.run(() -> Kernel.super.multiply(x, y));
            return;
        }
        product.vectors().x.order.requireSize(x, placement.operation().width());
        product.vectors().y.order.requireSize(y, placement.operation().width());
        whileOpen(() -> {
            skipsPadding = false;
            Phase inspecting = thread -> placement.forShare(thread, x.length, (from, to) -> inspect(x, from, to));
            team.run(new JavaVectors(product.vectors(), x, y).around(execution.phases(), inspecting), 1);
            if (skipsPadding) {
                // The stored x is used again, since the caller may have passed one array as both x and y.
                clearY();
                run(1);
                readY(y);
            }
        });
    }

    @Override
    public boolean overwritesY() {
        return callers != null;
    }

    @Override
    public void setValues(CrsMatrix matrix) {
        whileOpen(() -> {
            ValueMap map = valueMap == null ? mapValues(matrix) : valueMap;
            map.store(matrix, placement);
            valueMap = map;
        });
    }

    private ValueMap mapValues(CrsMatrix matrix) {
        if (!placement.options().get(KernelOptions.CHANGING_VALUES)) {
            throw new UnavailableException(
                    "this kernel's values are fixed; prepare it with KernelOptions.CHANGING_VALUES");
        }
        if (!placement.operation().isPlain()
                || placement.options().variant() == Variant.PLAIN
                || placement.foldsColumns()) {
            throw new UnavailableException("only generated loops for one real vector take new values");
        }
        return new ValueMap(placement, product.vectors(), matrix);
    }

    /** Takes the matrix in the caller's numbering. Throws {@link UnavailableException} if the kernel cannot stand alone. */
    public Blueprint blueprint(CrsMatrix matrix) {
        if (!(callers instanceof NativeVectors vectors) || placement.operation().mixed()) {
            throw new UnavailableException(
                    "only a native kernel for one real vector, timed end to end, can be exported");
        }
        boolean changes = placement.options().get(KernelOptions.CHANGING_VALUES);
        return life.get(() -> new Blueprint(
                whole(plan),
                placement.options().precision(),
                List.copyOf(placement.arrays()),
                placement.staticShares(),
                vectors,
                changes ? Optional.of(mapValues(matrix)) : Optional.empty()));
    }

    @Override
    public List<Warning> typedWarnings() {
        List<Warning> slow =
                skipsPadding ? List.of(product.guard().orElseThrow().warning()) : List.of();
        return Lists.concat(warnings, product.warnings(), slow);
    }

    @Override
    public boolean isJitCompiled() {
        return placement.compiler().isJit();
    }

    @Override
    public Optional<String> codePath() {
        return placement.compiler().codePath();
    }

    @Override
    public Choices choices() {
        return choices;
    }

    @Override
    public List<XSampler> samplersOfX(int pieceWork, int rounds) {
        return life.get(() -> {
            ProductSampler.Subject subject = product.vectors().asSampled();
            Plan inPieces = candidates.planFor(choices, 1, (from, end) -> subject.endOfPiece(from, end, pieceWork));
            ProductSampler sampler = new ProductSampler(subject, inPieces, pieceWork, rounds, () -> sampled = null);
            sampled = new Sampled(sampler, new Execution(inPieces, team, task -> sampler.jobFor(task, loops::compile)));
            return List.of(sampler);
        });
    }

    @Override
    public double runningOften(DoubleSupplier calls) {
        return life.get(() -> team.whilePinned(calls));
    }

    @Override
    public List<Listing> listings() {
        return loops.listings(whole(plan));
    }

    @Override
    public StoredVectors storedVectors() {
        return life.get(() -> {
            skipsPadding = false;
            return product.vectors().share(placement::lend);
        });
    }

    @Override
    public SetupTimes setupTimes() {
        return setupTimes;
    }

    @Override
    public OptionalDouble localShare() {
        return life.isClosed() ? OptionalDouble.empty() : life.get(() -> placement.localShare(execution.lastShares()));
    }

    @Override
    public OptionalDouble threadBalance() {
        return OptionalDouble.of(TaskQueues.balance(placement.matrix(), candidates.tasks(), team.places()));
    }

    @Override
    public OptionalDouble asymmetry() {
        return product.asymmetry();
    }

    @Override
    public OptionalLong scratchBytes() {
        return OptionalLong.of(product.scratchBytes() + (callers == null ? 0 : callers.bytes()));
    }

    @Override
    public void close() {
        life.close(placement::close);
    }
}
