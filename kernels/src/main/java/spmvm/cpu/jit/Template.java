package spmvm.cpu.jit;

/**
 * Writes a loop. Java's own {@code for} and {@code if} run while it writes, so they unroll and specialise; those of
 * {@link Code} end up in the loop. Templates are records, since equal ones share their compiled loop.
 */
public interface Template {
    LoopStyle style();

    void write(Code code);

    /** Where the entries or slots of the made-up items start. They must take each way through the loop's branches. */
    default int[] trainingStarts() {
        return new int[] {0, 7, 7, 16, 17, 21};
    }
}
