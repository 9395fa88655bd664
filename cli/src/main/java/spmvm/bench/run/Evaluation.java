package spmvm.bench.run;

import static java.util.Objects.requireNonNull;

import java.util.Objects;
import java.util.Optional;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.MemorySystem;
import spmvm.bench.measure.ReadyKernel;
import spmvm.bench.measure.Samples;
import spmvm.input.option.AlphaMode;
import spmvm.input.option.Feature;
import spmvm.input.option.Options;
import spmvm.kernel.Schedule;
import spmvm.kernel.Warning;
import spmvm.machine.host.Host;
import spmvm.machine.host.LoadTiming;
import spmvm.machine.io.Json;
import spmvm.machine.io.Text;
import spmvm.machine.model.SampledAlpha;
import spmvm.machine.model.TrafficModel;
import spmvm.results.records.Storage;
import spmvm.support.UnavailableException;

/** Finds a timed kernel's α, and puts its figures into the model. */
final class Evaluation {
    private static final double LEAST_LOCAL_SHARE = 0.9;
    /** A product that fills at most this part of the cache stays in it. */
    private static final double SURELY_CACHED = 0.25;

    private final ReadyKernel ready;
    private final Workload workload;
    private final Devices devices;
    private final MemorySystem memory;
    private final AlphaMode mode;
    private final KernelFigures figures;

    Evaluation(ReadyKernel ready, Workload workload, Devices devices) {
        this.ready = ready;
        this.workload = workload;
        this.devices = devices;
        memory = workload.memory(ready.configuration());
        mode = devices.request().get(Options.ALPHA);
        long nnz = requireNonNull(workload.problem().info().nnz());
        figures = workload.whole(
                KernelFigures.of(ready, nnz, devices.of(ready.configuration().backend()), memory.ownCaches(), mode));
    }

    Analysis analyse(Samples samples) {
        TrafficModel model = figures.model();
        // The simulation is of a steady state. A cold product loads at least all of the x that it uses.
        boolean cold = ready.eviction().isPresent() && memory.caches().isKnown();
        Double simulated = Json.known(Math.max(cold ? model.idealAlpha() : 0, figures.loadedRowsOfX() / model.nnz()));
        SampledAlpha sampled = null;
        String unsampled = null;
        try {
            sampled = mode.samples() && model.nnz() > 0
                    ? sample(model, Objects.requireNonNullElse(simulated, model.idealAlpha()))
                    : null;
        } catch (UnavailableException impossible) {
            unsampled = impossible.reason();
        }
        AlphaSources sources = new AlphaSources(mode, samples.traffic(), sampled, unsampled, simulated);
        return Analysis.of(
                model,
                samples.seconds().median(),
                memory,
                cold ? Double.POSITIVE_INFINITY : figures.cachesFilled(),
                sources);
    }

    /** A rough α is enough to tell how long the pieces between two timed loads may be. */
    private SampledAlpha sample(TrafficModel model, double roughAlpha) {
        LoadTiming timing = workload.attempt(() -> {
            if (!ready.configuration().features().contains(Feature.THREAD_TEAM)) {
                throw new UnavailableException(SampledAlpha.UNKNOWN_ORDER);
            }
            boolean isAlone = Integer.getInteger("spmvm.localRanks", 1) == 1;
            if (isAlone
                    && !devices.profiles().loads().isKept()
                    && devices.staysInCache(ready.configuration().threads(), model.workingSetBytes())) {
                throw new UnavailableException(
                        "the product fits the cache, so this machine's loads were not timed for it; --alpha sampled does that");
            }
            return devices.profiles().loads().get().require();
        });
        int threads = ready.configuration().threads() * Integer.getInteger("spmvm.localRanks", 1);
        double cacheShare = (double) timing.cacheBytes() * Host.caches(threads).count() / threads;
        double entryBytes = (double) model.nnz() * model.operation().rowBytes();
        SampledAlpha.Scale scale = new SampledAlpha.Scale(
                entryBytes,
                cacheShare * model.nnz() / model.bytes(roughAlpha),
                ready.eviction().isEmpty() && model.workingSetBytes() < SURELY_CACHED * cacheShare * threads);
        return SampledAlpha.of(workload.whole(SampledAlpha.sample(
                        ready.kernel(), ready::evict, ready.secondsPerTurn(), timing.latencies(), scale))
                .requireQuiet());
    }

    Storage storage() {
        return figures.storage(ready.kernel(), workload.problem().transposeSeconds());
    }

    Optional<Warning> placementWarning() {
        if (figures.localShare() < LEAST_LOCAL_SHARE) {
            String cure = ready.configuration().settings().get(Options.SCHEDULE) == Schedule.GUIDED
                    ? "try --schedule stealing"
                    : "check numactl and the nodes' free memory";
            String text = "only %.0f%% of the matrix and y lie on the NUMA node of their thread; %s";
            return Optional.of(Warning.Kind.PLACEMENT.of(Text.format(text, 100 * figures.localShare(), cure)));
        }
        if (Double.isNaN(figures.localShare())
                && Host.numaNodes(Host.teamCpus(ready.configuration().threads())) > 1) {
            String text =
                    "the threads span NUMA nodes, and it is not known where this kernel's memory lies; to be sure, measure one node with numactl";
            return Optional.of(Warning.Kind.PLACEMENT.of(text));
        }
        return Optional.empty();
    }
}
