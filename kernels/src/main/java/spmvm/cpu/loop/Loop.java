package spmvm.cpu.loop;

/** Works on a range of items. It trusts every address and index that it was given. */
@FunctionalInterface
public interface Loop {

    /** The Vector API's gathers take their indices from a Java array. Each thread passes one of this length, of its own. */
    int SCRATCH_INTS = 256;

    void multiply(int from, int to, int[] scratch);
}
