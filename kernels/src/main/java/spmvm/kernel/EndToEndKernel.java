package spmvm.kernel;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import spmvm.matrix.Permutation;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** Times y = A·x on a device as a caller on the host gets it: with the permuting, and the transfers of x and y. */
public final class EndToEndKernel implements Kernel {
    private final Kernel device;
    private final Permutation numbering;
    private final int width;
    private final double[] x;
    private final double[] y;
    private final double[] renumbered;

    private EndToEndKernel(Kernel device, SparseMatrix matrix, KernelOptions options) {
        this.device = device;
        numbering = options.get(KernelOptions.NUMBERING);
        width = options.operation().width();
        x = options.operation().newVectors(matrix.cols());
        y = options.operation().newVectors(matrix.rows());
        renumbered = options.operation().newVectors(numbering.isIdentity() ? 0 : matrix.rows());
    }

    /** Takes over a device's kernel, which is returned as it is unless the options ask for {@link KernelOptions#END_TO_END}. */
    public static Kernel around(Kernel device, SparseMatrix matrix, KernelOptions options) {
        try {
            if (options.get(KernelOptions.END_TO_END)) {
                return new EndToEndKernel(device, matrix, options);
            }
            if (!options.get(KernelOptions.NUMBERING).isIdentity()) {
                throw new UnavailableException(
                        "a device takes a numbering only for products that are timed end to end");
            }
            return device;
        } catch (RuntimeException | Error failure) {
            device.close();
            throw failure;
        }
    }

    @Override
    public void setX(double[] newX) {
        Permutation.identity(x.length).toStored(newX, x);
    }

    @Override
    public void clearY() {
        Arrays.fill(y, 0);
    }

    @Override
    public double run(int products) {
        long start = System.nanoTime();
        for (int product = 0; product < products; product++) {
            if (numbering.isIdentity()) {
                device.multiply(x, y);
            } else {
                numbering.toStored(x, renumbered, width);
                device.multiply(renumbered, renumbered);
                numbering.toOriginal(renumbered, y, width);
            }
        }
        return (System.nanoTime() - start) * 1e-9;
    }

    @Override
    public void readY(double[] result) {
        Permutation.identity(y.length).toOriginal(y, result);
    }

    @Override
    public boolean overwritesY() {
        return true;
    }

    @Override
    public String name() {
        return device.name();
    }

    @Override
    public List<Warning> typedWarnings() {
        return device.typedWarnings();
    }

    @Override
    public SparseMatrix asRead(SparseMatrix prepared) {
        return device.asRead(prepared);
    }

    @Override
    public SetupTimes setupTimes() {
        return device.setupTimes();
    }

    @Override
    public OptionalLong scratchBytes() {
        return device.scratchBytes();
    }

    @Override
    public Choices choices() {
        return device.choices();
    }

    @Override
    public OptionalInt longestChain() {
        return device.longestChain();
    }

    @Override
    public List<Listing> listings() {
        return device.listings();
    }

    @Override
    public void close() {
        device.close();
    }
}
