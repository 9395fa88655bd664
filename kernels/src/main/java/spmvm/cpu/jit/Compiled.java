package spmvm.cpu.jit;

import org.jspecify.annotations.Nullable;

/** The method that a routine becomes. */
interface Compiled {

    /** The numbers of its parameters. */
    int OPERANDS = 0;

    int HEAP_X = 1;
    int FROM = 2;
    int TO = 3;
    int SCRATCH = 4;

    void multiply(long[] operands, @Nullable Object heapX, int from, int to, int[] scratch);
}
