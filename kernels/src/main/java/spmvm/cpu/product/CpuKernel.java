package spmvm.cpu.product;

import java.lang.ref.Reference;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.latency.ProductSampler;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.team.ThreadTeam;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.Listing;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.StoredVectors;
import spmvm.kernel.Warning;
import spmvm.kernel.XSampler;
import spmvm.support.Lifetime;
import spmvm.support.Lists;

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

    /** What runs in its place while x is not finite, and while loads are timed. */
    private @Nullable Execution skippingPadding;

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
            product = format.apply(placement);
            candidates = new Candidates(product, placement);
            Plan first = candidates.planFor(candidates.first());
            loops.build(first);
            long start = System.nanoTime();
            placement.fill();
            long filled = System.nanoTime();
            Optional<Choices> tried = placement.allowsTrials() && loops.areFastAtOnce(first)
                    ? Trials.run(candidates, candidate -> compile(candidate)::run)
                    : Optional.empty();
            double trialSeconds = tried.isPresent() ? (System.nanoTime() - filled) * 1e-9 : 0;
            choices = tried.orElse(candidates.first());
            plan = candidates.planFor(choices);
            execution = compile(plan);
            setupTimes = new SetupTimes((filled - start) * 1e-9, loops.buildSeconds(plan), null, trialSeconds);
            if (tried.isPresent()) {
                product.vectors().clearY();
            }
        } catch (RuntimeException | Error failure) {
            placement.close();
            throw failure;
        }
    }

    private Execution compile(Plan candidate) {
        loops.build(candidate);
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
        whileOpen(() -> {
            product.vectors().setX(x);
            PaddingGuard guard = product.guard().orElse(null);
            skippingPadding = guard == null || guard.allows(x)
                    ? null
                    : new Execution(
                            plan, team, task -> task.hasUnits() ? guard.jobFor(task) : loops.compile(task.calls()));
        });
    }

    @Override
    public void clearY() {
        whileOpen(() -> product.vectors().clearY());
    }

    @Override
    public double run(int products) {
        double[] seconds = new double[1];
        whileOpen(() -> seconds[0] = current().run(products));
        return seconds[0];
    }

    private Execution current() {
        if (sampled != null && sampled.sampler().isArmed()) {
            return sampled.execution();
        }
        return Objects.requireNonNullElse(skippingPadding, execution);
    }

    @Override
    public void readY(double[] y) {
        whileOpen(() -> product.vectors().readY(y));
    }

    @Override
    public void multiply(double[] x, double[] y) {
        life.run(() -> Kernel.super.multiply(x, y));
    }

    @Override
    public List<Warning> typedWarnings() {
        List<Warning> slow = skippingPadding == null
                ? List.of()
                : List.of(product.guard().orElseThrow().warning());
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
            Plan inPieces = candidates.planFor(choices, (from, end) -> subject.endOfPiece(from, end, pieceWork));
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
        return loops.listings(plan);
    }

    @Override
    public StoredVectors storedVectors() {
        return life.get(() -> {
            skippingPadding = null;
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
        return OptionalLong.of(product.scratchBytes());
    }

    @Override
    public void close() {
        life.close(placement::close);
    }
}
