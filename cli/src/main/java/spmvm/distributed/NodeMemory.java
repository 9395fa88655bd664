package spmvm.distributed;

import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.Affinity;
import spmvm.json.Json;
import spmvm.kernel.MemoryStreams;
import spmvm.machine.BandwidthLadder;
import spmvm.machine.Host;
import spmvm.machine.MemoryProfile;
import spmvm.machine.MemorySystem;
import spmvm.mpi.Communicator;
import spmvm.plan.Configuration;
import spmvm.plan.Provider;
import spmvm.plan.RunOptions;
import spmvm.run.Devices;
import spmvm.support.Heap;

/** The memory system of a run over MPI. The ranks of a node run the bandwidth benchmarks at once, as they do the products. */
public final class NodeMemory {

    private final MpiSession session;
    private final Devices devices;
    private final RunOptions options;
    private final Map<Integer, MemorySystem> byThreads = new HashMap<>();

    /** {@code --bandwidth} and {@code --cache-size} are taken to be those of one node. */
    public NodeMemory(MpiSession session, Devices devices, RunOptions options) {
        this.session = session;
        this.devices = devices;
        this.options = options;
    }

    /** That of all nodes together. */
    MemorySystem of(Configuration configuration) {
        if (configuration.runsOn(Provider.Runner.DEVICE)) {
            return MemorySystem.UNKNOWN;
        }
        return byThreads.computeIfAbsent(configuration.options().threads(), threads -> {
            MemorySystem node = MemorySystem.of(
                    options.bandwidthGBs(), options.cacheBytes(), session.terminal(), () -> profile(threads));
            Double cacheBytes = total(node.cacheBytes());
            return new MemorySystem(
                    total(node.bandwidthGBs()),
                    total(node.readGBs()),
                    total(node.copyGBs()),
                    null,
                    cacheBytes == null ? null : Long.valueOf(Math.round(cacheBytes)),
                    node.ownCacheBytes() / session.node().size());
        });
    }

    private @Nullable Double total(@Nullable Number ofNode) {
        return Json.known(session.world()
                .sum(
                        ofNode == null
                                ? Double.NaN
                                : ofNode.doubleValue() / session.node().size()));
    }

    private MemoryProfile profile(int threads) {
        Communicator node = session.node();
        String subject = node.size() + " ranks of " + threads + (threads == 1 ? " thread" : " threads");
        return devices.profiles().obtain(subject, " on CPUs " + Affinity.allowedCpus(), node::all, () -> {
            System.gc();
            long reported = (long) node.max((double) Host.reportedCacheBytes(Affinity.allowedCpus()));
            // All ranks of the node have the same figures here, so a refusal is common to them.
            long top = BandwidthLadder.topBytes(reported, (long) (node.min(Heap.free() * 0.75) * node.size()));
            return session.inStep(() -> {
                try (MemoryStreams own = devices.cpu().openStreams(top / node.size(), threads)) {
                    return BandwidthLadder.measure(new NodeStreams(own, node), top, reported);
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
