package spmvm.cpu.product;

/** Adds the product of a range of a matrix's units to y. */
@FunctionalInterface
public interface UnitLoop {
    /** {@code scratch} is the calling thread's, for {@link spmvm.cpu.jit.Loop}. */
    void multiply(int from, int to, int[] scratch);
}
