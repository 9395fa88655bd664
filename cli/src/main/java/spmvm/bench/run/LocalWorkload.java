package spmvm.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.MemorySystem;
import spmvm.bench.backend.Provider;
import spmvm.bench.measure.Answers;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.team.Caches;
import spmvm.format.Format;
import spmvm.format.Layout;
import spmvm.input.MatrixSource;
import spmvm.input.option.AlphaMode;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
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
    private boolean currentIsDeferred;

    /** Present while kernels are made for a race, and get no record. */
    private OptionalDouble secondsToBeat = OptionalDouble.empty();

    private LocalWorkload(Problem problem, Devices devices) {
        this.problem = problem;
        matrix = problem.matrix();
        this.devices = devices;
    }

    public static LocalWorkload load(MatrixSource source, Request request, Devices devices, Terminal terminal) {
        Problem problem = new Problem(
                source, request, Problem.read(source, request, 0, List.of(1.0)), 0, UnaryOperator.identity());
        LocalWorkload asRead = new LocalWorkload(problem, devices);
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
                                .systemFor(request.get(Options.THREADS), bytesOf(matrix, Operation.PLAIN))
                                .caches(),
                request.get(Options.END_TO_END));
        Reordering done = requireNonNull(reordered.reordering());
        String bandwidth = done.bandwidthBefore() + " -> " + done.bandwidthAfter();
        String alpha = Text.figure("%.3f", done.alphaBefore()) + " -> " + Text.figure("%.3f", done.alphaAfter());
        terminal.say(Text.format(
                "%s: RCM took %.2f s; bandwidth %s, simulated alpha %s",
                problem.info().name(), done.seconds(), bandwidth, alpha));
        return new LocalWorkload(reordered, devices);
    }

    /** Makes the next kernels for a race against one whose product takes this long. Their conversions need not be timed well. */
    public void raceAgainst(double seconds) {
        secondsToBeat = OptionalDouble.of(seconds);
    }

    /** Makes the next kernels for records again, from a conversion of their own. */
    public void endRace() {
        secondsToBeat = OptionalDouble.empty();
        current = null;
    }

    public CrsMatrix matrix() {
        return matrix;
    }

    /** Spares the next configuration of this layout its conversion. */
    public void keep(Layout.Conversion conversion) {
        current = conversion;
        currentIsDeferred = true;
    }

    @Override
    public Problem problem() {
        return problem;
    }

    @Override
    public MemorySystem memory(Configuration configuration) {
        Operation operation = configuration.operation();
        SparseMatrix stored =
                current != null && current.layout().format().equals(configuration.format()) ? current.matrix() : matrix;
        return devices.of(configuration.backend())
                .memory()
                .systemFor(configuration.threads(), bytesOf(stored, operation));
    }

    /** With x and y. */
    private static long bytesOf(SparseMatrix stored, Operation operation) {
        return operation.storedBytes(stored) + ((long) stored.rows() + stored.cols()) * operation.rowBytes();
    }

    /** Measures the memory now if a record will need that, so that it takes no time from a budget. */
    public void measureMemory(Provider backend, int threads) {
        MemorySystem _ = devices.of(backend)
                .memory()
                .systemFor(
                        threads, bytesOf(matrix, devices.request().operations().getFirst()));
    }

    @Override
    public Answers answers(Operation operation) {
        return Answers.of(problem.callersMatrix(), operation, problem.x(operation), UnaryOperator.identity());
    }

    @Override
    public Kernel prepare(Configuration configuration, List<Layout.Conversion> conversions, boolean cachedX) {
        Device device = devices.of(configuration.backend());
        SparseMatrix converted = conversions.getFirst().matrix();
        KernelOptions options = configuration
                .settings()
                .kernelOptions()
                .with(KernelOptions.NUMBERING, problem.numbering())
                .with(KernelOptions.SECONDS_TO_BEAT, secondsToBeat.orElse(Double.POSITIVE_INFINITY));
        return cachedX
                ? device.backend().prepareWithCachedX(converted, options)
                : device.prepare(matrix, converted, configuration.settings(), options);
    }

    @Override
    public List<Layout.Conversion> convert(Configuration configuration) {
        Device device = devices.of(configuration.backend());
        Settings settings = configuration.settings();
        // Other kernels ask for plain SELL's arrays, and the time to write those would then be in no figure.
        boolean deferring = !configuration.format().has(Format.Trait.PLAIN_PADDING)
                || (configuration.features().contains(Feature.THREAD_TEAM)
                        && configuration.operation().isPlain()
                        && settings.get(Options.VARIANT) != Variant.PLAIN);
        return List.of(convert(device.layout(settings, matrix), device.styles(settings), deferring));
    }

    private Layout.Conversion convert(Layout layout, StyleChooser styles, boolean deferring) {
        if (layout.equals(Layout.CRS)) {
            return layout.convert(matrix, styles);
        }
        if (current == null || !current.serves(layout, styles) || deferring != currentIsDeferred) {
            current = null;
            Heap.collectIfGrown(); // The next format then reuses this one's pages, and the process stays small.
            current = secondsToBeat.isEmpty()
                    ? WarmConversion.of(layout, matrix, styles, deferring)
                    : WarmConversion.once(layout, matrix, styles, deferring);
            currentIsDeferred = deferring;
        }
        return current;
    }

    @Override
    public void close() {
        current = null;
    }
}
