package spmvm.bench.distributed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.MemorySystem;
import spmvm.cpu.Affinity;
import spmvm.cpu.team.Caches;
import spmvm.cpu.team.Topology;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.host.BandwidthLadder;
import spmvm.machine.host.LoadTimings;
import spmvm.machine.host.MemoryProfile;
import spmvm.machine.io.Json;
import spmvm.mpi.Communicator;
import spmvm.support.AvailableMemory;

/** The memory system of a run over MPI. The ranks of a node run the bandwidth benchmarks at once, as they do the products. */
public final class NodeMemory {

    private final MpiSession session;
    private final Devices devices;

    private final Map<List<Long>, MemorySystem> byThreads = new HashMap<>();

    /** {@code --bandwidth} and {@code --cache-size} are taken to be those of one node. */
    public NodeMemory(MpiSession session, Devices devices) {
        this.session = session;
        this.devices = devices;
    }

    /** That of all nodes together. */
    MemorySystem of(Configuration configuration) {
        if (!session.world().all(devices.of(configuration.backend()).memory().equals(devices.hostMemory()))) {
            return MemorySystem.UNKNOWN;
        }
        int threads = configuration.threads();
        return byThreads.computeIfAbsent(session.world().gather(threads).boxed().toList(), _ -> {
            Caches reported = reportedCaches(threads);
            shareLoadTiming();
            MemorySystem node = MemorySystem.of(
                    devices.request(),
                    reported,
                    session.terminal(),
                    () -> devices.profiles().onHost(profile(threads, reported.bytes()), reported.count()));
            Double bytes = total(node.caches().isKnown() ? node.caches().bytes() : null);
            Caches all = new Caches(
                    (int) Math.round(requireNonNull(total(node.caches().count()))),
                    bytes == null ? 0 : Math.round(bytes),
                    List.of());
            Caches own = node.caches().shareOf(session.node().size());
            return new MemorySystem(
                    total(node.bandwidthGBs()), total(node.readGBs()), total(node.copyGBs()), null, all, own);
        });
    }

    /** The node's first rank times loads for all, unless nothing needs them. */
    private void shareLoadTiming() {
        Request request = devices.request();
        if (request.get(Options.ALPHA).samples()
                || request.find(Options.BANDWIDTH).isEmpty()
                || !request.caches().isKnown()) {
            LoadTimings loads = devices.profiles().loads();
            Optional<String> own =
                    session.node().rank() == 0 ? Optional.of(Json.compact(loads.get())) : Optional.empty();
            byte[] shared = session.node().first(own).orElseThrow().getBytes(UTF_8);
            loads.adopt(Uncheck.get(() -> Json.read(shared, LoadTimings.Finding.class)));
        }
    }

    /** Those that any rank of the node uses. */
    private Caches reportedCaches(int threads) {
        List<Integer> own = session.cpus().stream().limit(threads).toList();
        return Caches.reported(
                Topology.HERE,
                Topology.HERE.online().stream()
                        .filter(cpu -> !session.node().all(!own.contains(cpu)))
                        .toList());
    }

    private @Nullable Double total(@Nullable Number ofNode) {
        return Json.known(session.world()
                .sum(
                        ofNode == null
                                ? Double.NaN
                                : ofNode.doubleValue() / session.node().size()));
    }

    private MemoryProfile profile(int threads, long reported) {
        Communicator node = session.node();
        long[] teams = node.gather(threads).toArray();
        int allThreads = (int) Arrays.stream(teams).sum();
        boolean alike = Arrays.stream(teams).allMatch(size -> size == threads);
        String subject = node.size() + " ranks of " + (alike ? String.valueOf(threads) : Arrays.toString(teams))
                + (allThreads == node.size() ? " thread" : " threads");
        return devices.profiles().obtain(subject, " on CPUs " + Affinity.allowedCpus(), node::all, () -> {

            // All ranks of the node have the same figures here, so a refusal is common to them.
            long top = BandwidthLadder.topBytes(
                    reported,
                    allThreads,
                    wanted -> node.gather(AvailableMemory.upTo(Math.ceilDiv(wanted, node.size())))
                                    .min()
                                    .orElseThrow()
                            * node.size());
            return session.inStep(() -> {
                try (MemoryStreams own = devices.cpu().openStreams(top / node.size(), threads)) {
                    return BandwidthLadder.measure(new NodeStreams(own, node), top, reported, allThreads);
                }
            });
        });
    }

    private record NodeStreams(MemoryStreams own, Communicator node) implements MemoryStreams {
        @Override
        public double read(long bytes, int repetitions) {
            return atOnce(() -> own.read(bytes / node.size(), repetitions));
        }

        @Override
        public double copy(int repetitions) {
            return atOnce(() -> own.copy(repetitions));
        }

        /** The bytes of all ranks over the time until the last is done, which holds even if they had to take turns. */
        private double atOnce(DoubleSupplier stream) {
            node.barrier();
            long start = System.nanoTime();
            double bytes = stream.getAsDouble() * (System.nanoTime() - start);
            node.barrier();
            return node.sum(bytes) / node.max((double) (System.nanoTime() - start));
        }

        @Override
        public void close() {
            own.close();
        }
    }
}
