package spmvm.kernel;

import java.util.List;

/**
 * Times single loads of x while a kernel's products run, to tell how much of x comes from memory. Each round looks at
 * other lines of x, so the rounds are independent estimates for one whole product.
 */
public interface XSampler extends AutoCloseable {
    /**
     * One timed load.
     *
     * @param nanos how much longer it took than a load from the nearest cache
     * @param bytes how much of x it stands for; 0 for a line that is surely cached, and is timed only to show the noise
     */
    record Load(double nanos, double bytes) {}

    /** Makes the kernel's next product time the loads of a round. */
    void arm(int round);

    /** The loads of that product. Later products time none until the next round is armed. */
    List<Load> collect();

    /** The mean work between the timing of a line and its use by the kernel, in entries. */
    double leadWork();

    @Override
    void close();
}
