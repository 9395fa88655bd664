package spmvm.bench.plugin;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import spmvm.input.option.Options;
import spmvm.kernel.Kernel;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MatrixView;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Lists;

/** A kernel that runs in a host. The host holds the clock, so that the way there and back is not timed. */
final class HostedKernel implements Kernel {

    private final HostProcess host;
    private final double timeoutSeconds;
    private final Build build;
    private final Wire.Facts facts;
    private final boolean overwritesY;

    HostedKernel(
            HostProcess host,
            Wire.Job job,
            CrsMatrix matrix,
            Permutation numbering,
            double timeoutSeconds,
            Build build) {
        this.host = host;
        this.timeoutSeconds = timeoutSeconds;
        this.build = build;
        overwritesY = job.settings().getOrDefault(Options.END_TO_END);
        int[] originals =
                IntStream.range(0, numbering.size()).map(numbering::originalAt).toArray();
        Object[] details = {job, matrix.cols(), matrix.rowStart(), matrix.columns(), matrix.values(), originals};

        facts = host.ask(Wire.Request.PREPARE, timeoutSeconds, Wire.Facts.class, details);
    }

    @Override
    public String name() {
        return facts.name();
    }

    @Override
    public void setX(double[] x) {
        host.ask(Wire.Request.SET_X, timeoutSeconds, Boolean.class, x);
    }

    @Override
    public void clearY() {
        host.ask(Wire.Request.CLEAR_Y, timeoutSeconds, Boolean.class);
    }

    @Override
    public double run(int products) {
        return host.ask(Wire.Request.RUN, timeoutSeconds, Double.class, products);
    }

    @Override
    public void readY(double[] y) {
        System.arraycopy(host.ask(Wire.Request.READ_Y, timeoutSeconds, double[].class), 0, y, 0, y.length);
    }

    @Override
    public boolean overwritesY() {
        return overwritesY;
    }

    @Override
    public List<Warning> typedWarnings() {
        return Lists.concat(build.warnings(), facts.warnings());
    }

    @Override
    public SetupTimes setupTimes() {
        return facts.setupTimes();
    }

    @Override
    public OptionalDouble localShare() {
        return facts.localShare() == null ? OptionalDouble.empty() : OptionalDouble.of(facts.localShare());
    }

    @Override
    public Optional<String> codePath() {
        return build.codePath();
    }

    @Override
    public SparseMatrix asRead(SparseMatrix prepared) {
        return facts.storedBytes() == null ? prepared : new OwnFormat(prepared, facts.storedBytes());
    }

    @Override
    public void close() {
        try (host) {
            if (!host.hasEnded()) {
                host.ask(Wire.Request.RELEASE, timeoutSeconds, Boolean.class);
            }
        }
    }

    /** A format of which only the size is known. It touches the x and y that the matrix does. */
    private record OwnFormat(SparseMatrix whole, long bytes) implements MatrixView {

        @Override
        public long streamedBytes(Precision precision) {
            return bytes;
        }

        @Override
        public long storedBytes(Precision precision) {
            return bytes;
        }
    }
}
