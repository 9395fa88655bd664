package spmvm.cpu.jit;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.TypeKind;
import java.util.function.Consumer;

/** A vector of floating-point values in a loop, or in scalar code a single one. {@link Lanes} computes with them. */
public record Reals(TypeKind kind, Consumer<CodeBuilder> push) implements Expression<Reals> {
    @Override
    public Reals computedBy(Consumer<CodeBuilder> other) {
        return new Reals(kind, other);
    }
}
