package spmvm.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.MemorySystem;
import spmvm.bench.measure.Answers;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.team.Caches;
import spmvm.format.Layout;
import spmvm.input.MatrixSource;
import spmvm.input.option.AlphaMode;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.results.records.Reordering;
import spmvm.support.Heap;

/** Makes kernels in this process. It keeps the last converted matrix, which configurations that follow each other share. */
public final class LocalWorkload implements Workload {
    private final Problem problem;
    private final CrsMatrix matrix;
    private final Devices devices;
    private Layout.@Nullable Conversion current;
    private boolean timesConversions = true;

    private LocalWorkload(Problem problem, CrsMatrix matrix, Devices devices) {
        this.problem = problem;
        this.matrix = matrix;
        this.devices = devices;
    }

    public static LocalWorkload load(MatrixSource source, Request request, Devices devices, Terminal terminal) {
        Problem problem = new Problem(
                source, request, Problem.read(source, request, 0, List.of(1.0)), 0, UnaryOperator.identity());
        LocalWorkload asRead = new LocalWorkload(problem, problem.matrix(), devices);
        // If no configuration needs the file's own numbering, it need not stay in memory.
        return request.all(Options.REORDER).contains(Reorder.NONE) ? asRead : asRead.numbered(Reorder.RCM, terminal);
    }

    @Override
    public LocalWorkload numbered(Reorder reorder, Terminal terminal) {
        if (reorder == Reorder.NONE || problem.reordering() != null) {
            return this;
        }
        Request request = devices.request();
        Problem reordered = new Problem(
                problem,
                request.get(Options.ALPHA) == AlphaMode.OFF
                        ? Caches.UNKNOWN
                        : devices.hostMemory()
                                .system(request.get(Options.THREADS))
                                .caches(),
                request.get(Options.END_TO_END));
        Reordering done = requireNonNull(reordered.reordering());
        String bandwidth = done.bandwidthBefore() + " -> " + done.bandwidthAfter();
        String alpha = Text.figure("%.3f", done.alphaBefore()) + " -> " + Text.figure("%.3f", done.alphaAfter());
        terminal.say(Text.format(
                "%s: RCM took %.2f s; bandwidth %s, simulated alpha %s",
                problem.info().name(), done.seconds(), bandwidth, alpha));
        return new LocalWorkload(reordered, reordered.matrix(), devices);
    }

    /** The same problem cut down to some of its rows, for ranking configurations. */
    public LocalWorkload onRows(int[] rows) {
        return new LocalWorkload(problem, matrix.selected(rows), devices).forRacing();
    }

    /** The same matrix for kernels that get no record, whose conversions need not be repeated to time them well. */
    public LocalWorkload forRacing() {
        LocalWorkload racing = new LocalWorkload(problem, matrix, devices);
        racing.timesConversions = false;
        return racing;
    }

    public CrsMatrix matrix() {
        return matrix;
    }

    /** Spares the next configuration of this layout its conversion. */
    public void keep(Layout.Conversion conversion) {
        current = conversion;
    }

    @Override
    public Problem problem() {
        return problem;
    }

    @Override
    public MemorySystem memory(Configuration configuration) {
        return devices.of(configuration.backend()).memory().system(configuration.threads());
    }

    @Override
    public Answers answers(Operation operation) {
        return Answers.of(
                isSample() ? matrix : problem.callersMatrix(),
                operation,
                problem.x(operation),
                UnaryOperator.identity());
    }

    @Override
    public Kernel prepare(Configuration configuration, List<Layout.Conversion> conversions, boolean cachedX) {
        Device device = devices.of(configuration.backend());
        SparseMatrix converted = conversions.getFirst().matrix();
        // A sample of the rows would pay for copying all of x, so only its products are timed.
        KernelOptions options = isSample()
                ? configuration.settings().kernelOptions().with(KernelOptions.END_TO_END, false)
                : configuration.settings().kernelOptions().with(KernelOptions.NUMBERING, problem.numbering());
        return cachedX
                ? device.backend().prepareWithCachedX(converted, options)
                : device.prepare(matrix, converted, configuration.settings(), options);
    }

    private boolean isSample() {
        return !matrix.equals(problem.matrix());
    }

    @Override
    public List<Layout.Conversion> convert(Configuration configuration) {
        Device device = devices.of(configuration.backend());
        return List.of(
                convert(device.layout(configuration.settings(), matrix), device.styles(configuration.settings())));
    }

    private Layout.Conversion convert(Layout layout, StyleChooser styles) {
        if (layout.equals(Layout.CRS)) {
            return layout.convert(matrix, styles);
        }
        if (current == null || !current.serves(layout, styles)) {
            current = null;
            Heap.collectIfGrown(); // The next format then reuses this one's pages, and the process stays small.
            current = timesConversions
                    ? WarmConversion.of(layout, matrix, styles, false)
                    : WarmConversion.once(layout, matrix, styles, false);
        }
        return current;
    }

    @Override
    public void close() {
        current = null;
    }
}
