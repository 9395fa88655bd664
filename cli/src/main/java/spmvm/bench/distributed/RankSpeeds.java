package spmvm.bench.distributed;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.measure.Answers;
import spmvm.bench.measure.WarmUp;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.kernel.Kernel;
import spmvm.matrix.CrsMatrix;
import spmvm.results.records.Exchange;
import spmvm.support.UnavailableException;
import spmvm.timing.Batches;
import spmvm.timing.Estimate;

/** Ranks that differ in back end, device or threads get rows by their speeds. All ranks call these methods together. */
record RankSpeeds(MpiSession session, Devices devices) {

    private static final Duration TIMED = Duration.ofMillis(350);

    private String device(Configuration configuration) {
        return devices.of(configuration.backend()).backend().device();
    }

    /** Each rank's GF/s on its rows, while all run. None if the ranks are alike, or one cannot say. */
    List<Double> measure(Configuration configuration, CrsMatrix rows) {

        if (session.distinct(List.of(configuration.settings().label() + " on " + device(configuration)))
                        .size()
                == 1) {
            return List.of();
        }
        List<Kernel> opened = new ArrayList<>();
        try {
            Batches batches = session.together(() -> {
                Device device = devices.of(configuration.backend());
                Settings settings = configuration.settings();
                opened.add(device.prepare(rows, settings));
                opened.getFirst().setX(Answers.defaultX(rows.cols(), configuration.operation()));
                return WarmUp.of(opened.getFirst(), rows.nnz(), isWarm -> isWarm)
                        .batches();
            });
            List<Double> times = new ArrayList<>();
            for (long end = System.nanoTime() + TIMED.toNanos();
                    System.nanoTime() < end || times.size() < Estimate.FEWEST_SAMPLES; ) {
                times.add(batches.time());
            }
            double seconds = Estimate.of(times).median();
            List<Double> speeds = session.world()
                    .gatherFigures(1e-9 * configuration.operation().flops(rows.nnz()) / seconds)
                    .boxed()
                    .toList();
            return speeds.stream().allMatch(speed -> speed > 0 && Double.isFinite(speed)) ? speeds : List.of();
        } catch (UnavailableException refusedByAll) {
            return List.of();
        } finally {
            opened.forEach(Kernel::close);
        }
    }

    List<Exchange.Share> shares(Configuration configuration, CrsMatrix rows, List<Double> speeds) {
        List<String> backends = session.texts(configuration.backend().name());
        List<String> names = session.texts(device(configuration));
        long[] threads = session.world()
                .gather(configuration.settings().has(Options.THREADS) ? configuration.threads() : 0)
                .toArray();
        long[] rowCounts = session.world().gather(rows.rows()).toArray();
        long[] entries = session.world().gather(rows.nnz()).toArray();
        IntFunction<Exchange.Share> share = rank -> {
            Integer team = threads[rank] == 0 ? null : Integer.valueOf((int) threads[rank]);
            int count = (int) rowCounts[rank];
            return new Exchange.Share(
                    rank, backends.get(rank), names.get(rank), team, count, entries[rank], speeds.get(rank));
        };
        return IntStream.range(0, speeds.size()).mapToObj(share).toList();
    }
}
