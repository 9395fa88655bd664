package spmvm.cpu.loop;

/** A value in a loop. It is computed anew at each use, unless {@link Code#let} has named it. */
public sealed interface Expression<T extends Expression<T>> permits Int, Pointer, Reals {

    /** A variable that can hold this value. */
    T variable(String name);
}
