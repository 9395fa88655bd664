package spmvm.opencl;

import java.util.List;
import spmvm.kernel.Kernel;
import spmvm.kernel.SetupTimes;

/** A matrix that is resident on a device, with the launches that make one product. */
record OpenClKernel(
        String name,
        DeviceQueue queue,
        List<DeviceQueue.Launch> launches,
        DeviceData data,
        SetupTimes setupTimes,
        List<String> warnings,
        Releases objects)
        implements Kernel {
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
