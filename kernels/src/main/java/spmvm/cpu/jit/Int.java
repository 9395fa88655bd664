package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_int;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.TypeKind;
import java.lang.constant.MethodTypeDesc;
import java.util.function.Consumer;

/** An {@code int} in a loop. */
public record Int(Consumer<CodeBuilder> push) implements Expression<Int> {
    public static Int of(int constant) {
        return new Int(out -> out.loadConstant(constant));
    }

    @Override
    public TypeKind kind() {
        return TypeKind.INT;
    }

    @Override
    public Int computedBy(Consumer<CodeBuilder> other) {
        return new Int(other);
    }

    private Int with(Int other, Consumer<CodeBuilder> operation) {
        return new Int(push.andThen(other.push).andThen(operation));
    }

    public Int plus(Int other) {
        return with(other, CodeBuilder::iadd);
    }

    public Int plus(int constant) {
        return constant == 0 ? this : plus(of(constant));
    }

    public Int minus(Int other) {
        return with(other, CodeBuilder::isub);
    }

    public Int times(int constant) {
        return constant == 1 ? this : with(of(constant), CodeBuilder::imul);
    }

    public Int dividedBy(int constant) {
        return constant == 1 ? this : with(of(constant), CodeBuilder::idiv);
    }

    public Int and(int mask) {
        return with(of(mask), CodeBuilder::iand);
    }

    public Int min(Int other) {
        return with(other, out -> out.invokestatic(Bytecode.MATH, "min", MethodTypeDesc.of(CD_int, CD_int, CD_int)));
    }

    public Word widened() {
        return new Word(push.andThen(CodeBuilder::i2l));
    }

    /** Widened, for a value that is never negative. The JIT then knows that too. */
    public Word unsigned() {
        return widened().and(0xFFFF_FFFFL);
    }
}
