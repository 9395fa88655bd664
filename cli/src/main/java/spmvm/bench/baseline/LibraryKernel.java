package spmvm.bench.baseline;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import spmvm.cpu.Affinity;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Vectors;
import spmvm.cpu.team.ThreadTeam;
import spmvm.cpu.team.Topology;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.AvailableMemory;
import spmvm.support.Lifetime;
import spmvm.support.Lists;
import spmvm.support.NativeLibrary;
import spmvm.support.UnavailableException;

/** A library's product on a native copy of a CRS matrix. */
public final class LibraryKernel implements Kernel {
    /** A library's threads belong to the process, so all its kernels take turns. */
    private static final Lifetime LIBRARIES = new Lifetime("the library");

    private final Lifetime life = LIBRARIES.part("the kernel");
    private final Arena arena = Arena.ofShared();
    private final SparseLibrary library;
    private final Choices choices;
    private final double asymmetry;
    private final int threads;
    private final ThreadTeam team;
    private final Placement placement;
    private final NativeOperands operands;
    private final CallerCopies vectors;
    private final SparseLibrary.Call call;
    private final List<Warning> differences = new ArrayList<>();

    /** If the choices say so, the matrix is the lower triangle of one that is symmetric but for {@code asymmetry}. */
    public LibraryKernel(
            SparseLibrary library, CrsMatrix matrix, KernelOptions options, Choices choices, double asymmetry) {
        this.asymmetry = asymmetry;
        this.choices = choices;
        this.library = library;
        threads = options.threads();
        team = new ThreadTeam(threads, Affinity.allowedCpus());
        placement = new Placement(matrix, options, StyleChooser.MEASURING, team, -1);
        Optional<SparseLibrary.Call> prepared = Optional.empty();
        try {
            NativeOperands placed = NativeOperands.place(placement, arena, matrix, choices.isOn(Choices.TRIANGLE));
            operands = placed;

            AvailableMemory.require(
                    library.mostOwnBytes(placed, threads), library.name() + "'s own copy of the matrix");
            List<OwnMemory.Range> before = OwnMemory.mapped();
            call = OpenMp.keepingAffinity(() -> library.prepare(placed, options.threads()));
            prepared = Optional.of(call);
            List<OwnMemory.Range> own = OwnMemory.added(before, OwnMemory.mapped());
            int[] nodes = team.places().stream().mapToInt(Topology.Place::node).toArray();
            OwnMemory.spread(own, placed.values().byteSize() / 2, nodes)
                    .ifPresent(where -> differs(
                            "multiplies its own copy of the matrix, " + where + ", while ours lies with its threads"));
            Vectors stored = new Vectors(placement, placed.x(), placed.y(), Vectors.Spacing.DENSE);
            vectors = new CallerCopies(stored, placed, options, library.threads(), call.overwrites());
            watchThreads();
        } catch (RuntimeException | Error failure) {
            prepared.ifPresent(made -> made.release().run());
            freeOperands();
            throw failure;
        }
    }

    private void watchThreads() {
        run(1); // The first product may start threads that the others do not use.
        List<List<Integer>> helpers =
                ThreadWatch.helpersOf(() -> library.threads().leading(threads, this::multiplyOnce));
        ThreadWatch.difference(
                        helpers, team.places().stream().map(Topology.Place::cpu).toList())
                .ifPresent(this::differs);
        clearY();
    }

    private void differs(String how) {
        differences.add(Warning.Kind.BASELINE.of(name() + " " + how + ", so a ratio to it is not like for like"));
    }

    static void requireSuccess(String function, long status) {
        if (status != 0) {
            throw new UnavailableException(function + " failed with status " + status);
        }
    }

    @Override
    public Optional<String> codePath() {
        return library.codePath();
    }

    @Override
    public OptionalDouble asymmetry() {
        return operands.mirrored() ? OptionalDouble.of(asymmetry) : OptionalDouble.empty();
    }

    @Override
    public Choices choices() {
        return choices;
    }

    @Override
    public String name() {
        return call.name() + (operands.mirrored() ? "+symmetric" : "");
    }

    @Override
    public void setX(double[] x) {
        life.run(() -> vectors.setX(x));
    }

    @Override
    public void clearY() {
        life.run(vectors::clearY);
    }

    @Override
    public double run(int products) {
        return life.get(() -> {
            call.select().run();
            return library.threads().time(threads, () -> {
                for (int i = 0; i < products; i++) {
                    vectors.before.run();
                    requireSuccess(call.name(), multiplyOnce());
                    vectors.after.run();
                }
            });
        });
    }

    private int multiplyOnce() {
        return NativeLibrary.invoke(call.multiply());
    }

    @Override
    public void readY(double[] y) {
        life.run(() -> vectors.readY(y));
    }

    @Override
    public void multiply(double[] x, double[] y) {
        life.run(() -> Kernel.super.multiply(x, y));
    }

    @Override
    public boolean overwritesY() {
        return operands.overwrites();
    }

    /** Its copies are then warmed up as long as ours are. */
    @Override
    public boolean isJitCompiled() {
        return vectors.hasJavaCode();
    }

    @Override
    public List<Warning> typedWarnings() {
        return Lists.concat(library.warnings(), differences);
    }

    /** Of the arrays that the library was handed, by equal shares of the rows. */
    @Override
    public OptionalDouble localShare() {
        return life.get(() -> placement.localShare(placement.staticShares()));
    }

    @Override
    public SparseMatrix asRead(SparseMatrix prepared) {
        return operands.matrix();
    }

    @Override
    public SetupTimes setupTimes() {
        return new SetupTimes(null, null, call.analysisSeconds());
    }

    @Override
    public void close() {
        life.close(() -> {
            call.release().run();
            freeOperands();
        });
    }

    private void freeOperands() {
        placement.close();
        team.close();
        arena.close();
    }
}
