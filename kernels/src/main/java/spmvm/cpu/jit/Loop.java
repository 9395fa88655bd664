package spmvm.cpu.jit;

/** A compiled template. It trusts every address and index that it is given. */
public interface Loop {
    /** Gathers take their indices from a Java array. Each thread passes one of this length, of its own. */
    int SCRATCH_INTS = 256;

    /** Works on items {@code [from, to)}: rows, chunks or whatever the template counts. */
    void multiply(Operands operands, int from, int to, int[] scratch);
}
