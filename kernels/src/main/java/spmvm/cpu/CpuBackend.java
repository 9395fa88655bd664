package spmvm.cpu;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import spmvm.cpu.c.CCompiler;
import spmvm.cpu.crs.CrsProduct;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.VectorSupport;
import spmvm.cpu.packed.PackedProduct;
import spmvm.cpu.product.CpuFormat;
import spmvm.cpu.product.CpuKernel;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.sell.JdsProduct;
import spmvm.cpu.sell.SellProduct;
import spmvm.cpu.team.ThreadTeam;
import spmvm.format.Formats;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.MemoryStreams;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackedMatrix;
import spmvm.support.Lifetime;
import spmvm.support.ProcessorName;
import spmvm.support.UnavailableException;

/** Multi-threaded Vector API kernels. Where vectors cannot run at speed, scalar kernels run and carry a warning. */
public final class CpuBackend implements Backend {
    private final VectorHardware hardware = VectorHardware.detect();
    private final List<Integer> cpus;
    private final StyleChooser styles;
    private final Map<Integer, ThreadTeam> teamsBySize;
    /** Never closed: a back end starts new threads if it is used again. */
    private final Lifetime turns;

    /** Pins threads within the process's affinity mask. */
    public CpuBackend() {
        this(Affinity.allowedCpus());
    }

    /** Pins threads to these CPUs in turn; with none, not at all. */
    public CpuBackend(List<Integer> cpus) {
        this(cpus, StyleChooser.MEASURING);
    }

    /** For a program that keeps the measured costs of reading x from one run to the next. */
    public CpuBackend(List<Integer> cpus, StyleChooser styles) {
        this(cpus, styles, new HashMap<>(), new Lifetime("the back end"));
    }

    private CpuBackend(List<Integer> cpus, StyleChooser styles, Map<Integer, ThreadTeam> teamsBySize, Lifetime turns) {
        this.turns = turns;
        this.cpus = List.copyOf(cpus);
        this.styles = styles;
        this.teamsBySize = teamsBySize;
    }

    /**
     * A back end on the same threads whose loops are C, compiled by {@code $CC} or {@code cc} and kept in a folder. Closing either closes the threads of both.
     *
     * @throws UnavailableException if there is no compiler, or its libraries cannot be loaded from the folder
     */
    public CpuBackend compilingC(Path folder) {
        return with(StyleChooser.measuring(new CCompiler(folder, System.getenv())));
    }

    /** The same for any compiler, with costs of reading x that the program keeps. */
    public CpuBackend with(StyleChooser others) {
        return new CpuBackend(cpus, others, teamsBySize, turns);
    }

    /** What {@code sell-packed} must be packed for. */
    public StyleChooser styles() {
        return styles;
    }

    /** The processor's model name, or whatever else tells it from others. */
    public static String processorName() {
        return ProcessorName.here();
    }

    @Override
    public String device() {
        return processorName();
    }

    /** What the JVM can do. Loops in C take their vector width from the C compiler. */
    public VectorHardware hardware() {
        return hardware;
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        return turns.get(() -> prepare(matrix, options, -1));
    }

    @Override
    public Kernel prepareWithCachedX(SparseMatrix matrix, KernelOptions options) {
        return turns.get(() -> prepare(matrix, options, options.operation().cachedColumnMask()));
    }

    private Kernel prepare(SparseMatrix matrix, KernelOptions options, int columnMask) {
        matrix.requireIntact();
        Formats.of(matrix).ifPresent(format -> format.require(options.operation(), true));
        List<Warning> warnings = new ArrayList<>(styles.compiler().warnings());
        VectorSupport vectors = styles.compiler().vectors();
        vectors.obstacle()
                .ifPresent(obstacle -> warnings.add(Warning.Kind.SLOW_CODE.of("scalar code runs: " + obstacle)));
        ThreadTeam team = team(options.threads());
        if (!cpus.isEmpty() && !team.isPinned()) {
            warnings.add(Warning.Kind.PLACEMENT.of("the system refused to pin the threads, so expect more noise"));
        }
        vectors.bitsFor(options.variant()); // Refuses a variant that cannot run, whatever the format.
        if (options.variant() == Variant.PLAIN
                && !(matrix instanceof SellMatrix
                        && options.operation().equals(Operation.PLAIN)
                        && styles.compiler().isJit())) {
            throw new UnavailableException(
                    "the plain kernel takes sell and one vector in double precision, on the cpu back end");
        }
        Placement placement = new Placement(matrix, options, styles, team, columnMask);
        return new CpuKernel(placement, _ -> place(matrix, placement), warnings, turns.part("the kernel"));
    }

    /** The formats that other back ends share know nothing of the CPU, so they are listed here. */
    private static Product place(SparseMatrix matrix, Placement placement) {
        return switch (matrix) {
            case CpuFormat format -> format.place(placement);
            case CrsMatrix crs -> CrsProduct.place(crs, placement);
            case SellMatrix sell -> SellProduct.place(sell, placement);
            case HybMatrix hyb -> SellProduct.place(hyb, placement);
            case PackedMatrix packed -> PackedProduct.place(packed, placement);
            case JdsMatrix jds -> JdsProduct.place(jds, placement);
            default ->
                throw new UnavailableException(
                        "the CPU has no kernel for " + matrix.getClass().getSimpleName());
        };
    }

    /** The bandwidth benchmarks on {@code bytes} of memory, run by the team that runs the kernels. */
    public MemoryStreams openStreams(long bytes, int threads) {
        return turns.get(
                () -> new CpuStreams(bytes, team(threads), hardware.bits(), turns.part("the bandwidth benchmark")));
    }

    /** A fixed loop on the team that runs the kernels. */
    public ReferenceLoop referenceLoop(int threads) {
        return turns.get(() -> new ReferenceLoop(team(threads), turns));
    }

    private ThreadTeam team(int size) {
        return teamsBySize.computeIfAbsent(size, _ -> new ThreadTeam(size, cpus));
    }

    @Override
    public void close() {
        turns.run(() -> {
            teamsBySize.values().forEach(ThreadTeam::close);
            teamsBySize.clear();
        });
    }
}
