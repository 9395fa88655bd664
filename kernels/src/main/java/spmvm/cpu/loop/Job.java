package spmvm.cpu.loop;

/** A task of a {@link Plan} with its loops compiled. */
@FunctionalInterface
public interface Job {
    /** The scratch array is the calling thread's own, as for a {@link Loop}. */
    void run(int[] scratch);
}
