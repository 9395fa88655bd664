package spmvm.cpu.loop;

/** A whole number of 32 bits. */
public sealed interface Int extends Expression<Int> {

    record Constant(int value) implements Int {}

    /** An index is never negative. */
    record Named(String name, boolean isIndex) implements Int {}

    record Read(Pointer from) implements Int {}

    record Binary(Operator operator, Int left, Int right) implements Int {}

    enum Operator {
        PLUS,
        MINUS,
        TIMES,
        DIVIDED,
        AND,
        MIN
    }

    static Int of(int constant) {
        return new Constant(constant);
    }

    /** Whether it is computed from an index. */
    default boolean isIndex() {
        return this instanceof Binary binary
                && (binary.left().isIndex() || binary.right().isIndex());
    }

    @Override
    default Int variable(String name) {
        return new Named(name, isIndex());
    }

    default Int plus(Int other) {
        return other.equals(of(0)) ? this : equals(of(0)) ? other : new Binary(Operator.PLUS, this, other);
    }

    default Int plus(int constant) {
        return this instanceof Constant(int own)
                ? of(own + constant)
                : constant < 0 ? minus(of(-constant)) : plus(of(constant));
    }

    default Int minus(Int other) {
        return new Binary(Operator.MINUS, this, other);
    }

    default Int times(Int other) {
        return other.equals(of(1)) ? this : other.equals(of(0)) ? other : new Binary(Operator.TIMES, this, other);
    }

    default Int times(int constant) {
        return times(of(constant));
    }

    default Int dividedBy(int constant) {
        return constant == 1 ? this : new Binary(Operator.DIVIDED, this, of(constant));
    }

    default Int and(int mask) {
        return new Binary(Operator.AND, this, of(mask));
    }

    default Int min(Int other) {
        return new Binary(Operator.MIN, this, other);
    }
}
