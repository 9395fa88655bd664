package spmvm.mpi;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.Listing;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Warning;
import spmvm.kernel.XSampler;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Lifetime;
import spmvm.support.Lists;

/**
 * One rank's share of a product. Its x is the rank's own columns, and its y the rank's rows. All ranks call {@link #run}
 * together, and get the time until the last is done.
 *
 * <p>The two parts each add to a y of their own, and these are summed when y is read.
 */
public final class DistributedKernel implements Kernel {
    private final Communicator world;
    private final HaloExchange exchange;
    private final RankRows rows;
    private final Kernel local;
    private final Kernel remote;
    private final boolean overlap;
    private final Lifetime life = new Lifetime("the kernel");
    private final double[] ownX;
    private final double[] halo;
    private long waitNanos;
    private long productsWaited;

    /** Takes over the kernels of {@code rows.local()} and {@code rows.remote()}. */
    public DistributedKernel(
            Communicator world, HaloExchange exchange, RankRows rows, Kernel local, Kernel remote, boolean overlap) {
        this.world = world;
        this.exchange = exchange;
        this.rows = rows;
        this.local = local;
        this.remote = remote;
        this.overlap = overlap;
        ownX = new double[rows.local().cols() * exchange.width()];
        halo = new double[rows.remote().cols() * exchange.width()];
    }

    @Override
    public String name() {
        return local.name();
    }

    @Override
    public void setX(double[] x) {
        life.run(() -> {
            local.setX(x);
            System.arraycopy(x, 0, ownX, 0, ownX.length);
        });
    }

    @Override
    public void clearY() {
        life.run(() -> {
            local.clearY();
            remote.clearY();
        });
    }

    @Override
    public double run(int products) {
        return life.get(() -> local.runningOften(() -> time(products)));
    }

    private double time(int products) {
        exchange.requireOpen();
        world.barrier();
        // Barriers lie inside the clock at both ends, so each rank's time covers the work of all, even if ranks share a
        // core.
        long start = System.nanoTime();
        world.barrier();
        for (int i = 0; i < products; i++) {
            multiplyOnce();
        }
        world.barrier();
        return world.min((System.nanoTime() - start) * 1e-9);
    }

    private void multiplyOnce() {
        exchange.start(ownX);
        if (overlap) {
            local.run(1);
        }
        long waitStart = System.nanoTime();
        exchange.await();
        waitNanos += System.nanoTime() - waitStart;
        productsWaited++;
        if (!overlap) {
            local.run(1);
        }
        if (halo.length > 0) {
            exchange.readHalo(halo);
            remote.setX(halo);
            remote.run(1);
        }
    }

    /** This rank's mean wait for the exchange in the products since the last call. */
    public double takeWaitSeconds() {
        double mean = waitNanos * 1e-9 / Math.max(1, productsWaited);
        waitNanos = 0;
        productsWaited = 0;
        return mean;
    }

    @Override
    public void readY(double[] y) {
        int width = exchange.width();
        double[] remoteY = new double[rows.remoteRows().length * width];
        life.run(() -> {
            local.readY(y);
            remote.readY(remoteY);
        });
        for (int i = 0; i < remoteY.length; i++) {
            y[rows.remoteRows()[i / width] * width + i % width] += remoteY[i];
        }
    }

    @Override
    public void multiply(double[] x, double[] y) {
        life.run(() -> Kernel.super.multiply(x, y));
    }

    @Override
    public List<Warning> typedWarnings() {
        return Stream.concat(local.typedWarnings().stream(), remote.typedWarnings().stream())
                .distinct()
                .toList();
    }

    /** Takes the matrix of either part. */
    @Override
    public SparseMatrix asRead(SparseMatrix prepared) {
        boolean isLocal = prepared.rows() == rows.local().rows()
                && prepared.cols() == rows.local().cols();
        return (isLocal ? local : remote).asRead(prepared);
    }

    @Override
    public OptionalDouble localShare() {
        return local.localShare();
    }

    @Override
    public OptionalDouble threadBalance() {
        return local.threadBalance();
    }

    @Override
    public OptionalLong scratchBytes() {
        return local.scratchBytes().isEmpty()
                ? OptionalLong.empty()
                : OptionalLong.of(
                        local.scratchBytes().getAsLong() + remote.scratchBytes().orElse(0));
    }

    @Override
    public Optional<String> codePath() {
        return local.codePath();
    }

    @Override
    public Choices choices() {
        return local.choices();
    }

    @Override
    public OptionalInt longestChain() {
        return IntStream.concat(local.longestChain().stream(), remote.longestChain().stream())
                .max();
    }

    @Override
    public List<XSampler> samplersOfX(int pieceWork, int rounds) {
        return Lists.concat(
                local.samplersOfX(pieceWork, rounds),
                halo.length == 0 ? List.of() : remote.samplersOfX(pieceWork, rounds));
    }

    @Override
    public List<Listing> listings() {
        return local.listings();
    }

    @Override
    public boolean isJitCompiled() {
        return local.isJitCompiled();
    }

    @Override
    public SetupTimes setupTimes() {
        return local.setupTimes();
    }

    @Override
    public void close() {
        life.close(() -> {
            try (local) {
                remote.close();
            }
        });
    }
}
