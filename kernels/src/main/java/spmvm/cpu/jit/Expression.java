package spmvm.cpu.jit;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.TypeKind;
import java.util.function.Consumer;

/** A value in a loop that is being written. It is computed anew at each use, unless {@link Code#let} has named it. */
public sealed interface Expression<T extends Expression<T>> permits Int, Word, Reals {
    /** Writes the bytecode that leaves the value on the stack. */
    Consumer<CodeBuilder> push();

    TypeKind kind();

    /** A value of the same type that other bytecode computes. */
    T computedBy(Consumer<CodeBuilder> other);
}
