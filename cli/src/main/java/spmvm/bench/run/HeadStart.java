package spmvm.bench.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Providers;
import spmvm.bench.backend.SweepPlan;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopStyle;
import spmvm.format.Formats;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.machine.io.Json;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.results.records.Document;
import spmvm.results.records.Result;

/** Does on other threads what a run will need later, while the matrix is still being read. All of it ends before anything is timed. */
public final class HeadStart {
    /** A matrix of this size has just enough work for trials, so that their loops are compiled too. */
    private static final String STAND_IN = "gen:band:n=3000";

    private static final List<CompletableFuture<?>> RUNNING = new ArrayList<>();

    private HeadStart() {}

    private static synchronized void begin(Runnable work) {
        RUNNING.add(CompletableFuture.runAsync(
                work,
                task -> Thread.ofPlatform().daemon().name("spmvm-head-start").start(task)));
    }

    private static synchronized boolean isFreshProcess() {
        return !RUNNING.isEmpty();
    }

    /** Call this as the process starts. */
    public static void prepareJson() {
        begin(() -> Json.prepare(Document.class, Result.class));
    }

    /** The loops of plain SELL on the Vector API depend on no matrix, so those of a sweep's first C can be compiled at once. */
    public static void compileLoops(SweepPlan plan, Devices devices) {
        Request request = plan.request();
        int height = request.get(Options.C);
        boolean isPlainSell = request.find(Options.FORMAT).equals(Optional.of(Formats.SELL))
                && request.operations().getFirst().equals(Operation.PLAIN)
                && height <= SellMatrix.STRIP_HEIGHT;
        boolean isUsualKernel = plan.backends().getFirst().equals(Providers.CPU)
                && request.get(Options.VARIANT) == Variant.AUTO
                && request.given().keySet().stream()
                        .noneMatch(option -> option.choice().isPresent());
        if (!isFreshProcess() || !isPlainSell || !isUsualKernel) {
            return;
        }
        // Choosing how to read x may take a measurement, which must have the machine to itself.
        StyleChooser styles = devices.cpu().styles();
        LoopStyle _ = styles.choose(Variant.AUTO, Precision.DOUBLE);
        begin(() -> {
            try (CpuBackend unpinned = new CpuBackend(List.of(), styles)) {
                SellMatrix standIn =
                        SellMatrix.of(new GeneratedMatrix(STAND_IN).load().matrix(), height, 1, Permute.ROWS);
                unpinned.prepare(standIn, KernelOptions.defaults().withThreads(1))
                        .close();
            }
        });
    }

    /** What has failed will fail again when it is needed, and is reported then. */
    static synchronized void await() {
        RUNNING.forEach(work -> work.exceptionally(_ -> null).join());
        RUNNING.clear();
    }
}
