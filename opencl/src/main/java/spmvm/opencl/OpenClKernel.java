package spmvm.opencl;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import spmvm.kernel.Kernel;
import spmvm.kernel.Listing;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Warning;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.matrix.UnpaddedRows;

/** A matrix that is resident on a device, with the launches that make one product. */
record OpenClKernel(
        String name,
        boolean stopsAtRowEnds,
        DeviceQueue queue,
        List<DeviceQueue.Launch> launches,
        DeviceData data,
        SetupTimes setupTimes,
        List<Warning> typedWarnings,
        List<Listing> listings,
        OptionalInt longestChain,
        OptionalInt prefetchDistance,
        OptionalLong scratchBytes,
        Releases objects)
        implements Kernel {
    @Override
    public SparseMatrix asRead(SparseMatrix prepared) {
        return switch (prepared) {
            case SellMatrix sell when stopsAtRowEnds -> new UnpaddedRows(sell, sell);
            case HybMatrix hyb -> new UnpaddedRows(hyb, hyb.ellpack());
            default -> prepared;
        };
    }

    @Override
    public void setX(double[] x) {
        data.setX(x);
    }

    @Override
    public void clearY() {
        data.clearY();
    }

    @Override
    public double run(int products) {
        return queue.time(launches, products);
    }

    @Override
    public void readY(double[] y) {
        data.readY(y);
    }

    @Override
    public void close() {
        objects.close();
    }
}
