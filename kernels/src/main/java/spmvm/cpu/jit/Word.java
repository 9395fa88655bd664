package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_long;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.TypeKind;
import java.lang.constant.MethodTypeDesc;
import java.util.function.Consumer;

/**
 * A {@code long} in a loop, which is mostly an address.
 *
 * <p>All memory is read through one segment that spans the address space. The JIT drops that segment's bounds check if
 * it can tell that the address is not negative. So addresses are built from {@link #bounded} and unsigned parts.
 */
public record Word(Consumer<CodeBuilder> push) implements Expression<Word> {
    private static final long ADDRESS_MASK = (1L << 57) - 1;

    public static Word of(long constant) {
        return new Word(out -> out.loadConstant(constant));
    }

    @Override
    public TypeKind kind() {
        return TypeKind.LONG;
    }

    @Override
    public Word computedBy(Consumer<CodeBuilder> other) {
        return new Word(other);
    }

    private Word with(Expression<?> other, Consumer<CodeBuilder> operation) {
        return new Word(push.andThen(other.push()).andThen(operation));
    }

    public Word plus(Word other) {
        return with(other, CodeBuilder::ladd);
    }

    public Word plus(long constant) {
        return constant == 0 ? this : plus(of(constant));
    }

    public Word times(long constant) {
        return constant == 1 ? this : with(of(constant), CodeBuilder::lmul);
    }

    public Word and(long mask) {
        return with(of(mask), CodeBuilder::land);
    }

    public Word shiftedRight(int bits) {
        return bits == 0 ? this : with(Int.of(bits), CodeBuilder::lushr);
    }

    Word atLeast(long lowest) {
        return with(
                of(lowest),
                out -> out.invokestatic(Bytecode.MATH, "max", MethodTypeDesc.of(CD_long, CD_long, CD_long)));
    }

    /** The same address, in a form that shows the JIT its range. */
    public Word bounded() {
        return and(ADDRESS_MASK);
    }

    /** The address of an element of the array that begins here. */
    public Word element(Int index, long elementBytes) {
        return plus(index.unsigned().times(elementBytes));
    }

    public Int narrowed() {
        return new Int(push.andThen(CodeBuilder::l2i));
    }

    public Int readInt() {
        return new Int(Bytecode.read(this, Bytecode.Scalar.INT));
    }

    public Word readLong() {
        return new Word(Bytecode.read(this, Bytecode.Scalar.LONG));
    }

    /** An unsigned number of 1, 2 or 4 bytes. */
    public Word readUnsigned(int bytes) {
        return switch (bytes) {
            case Byte.BYTES ->
                new Int(Bytecode.read(this, Bytecode.Scalar.BYTE)).and(0xFF).widened();
            case Character.BYTES -> new Int(Bytecode.read(this, Bytecode.Scalar.CHAR)).widened();
            default -> readInt().unsigned();
        };
    }

    public Word times(Int factor) {
        return with(factor.unsigned(), CodeBuilder::lmul);
    }
}
