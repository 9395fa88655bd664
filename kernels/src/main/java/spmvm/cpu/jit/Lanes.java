package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.function.Consumer;
import spmvm.matrix.Precision;

/** Arithmetic on vectors of one precision and width. With a single lane it is scalar code. */
public final class Lanes {
    private final Code code;
    private final LoopStyle style;
    final Bytecode.Scalar scalar;
    final ClassDesc vector;

    public Lanes(Code code, LoopStyle style) {
        this.code = code;
        this.style = style;
        scalar = style.precision() == Precision.DOUBLE ? Bytecode.Scalar.DOUBLE : Bytecode.Scalar.FLOAT;
        vector = scalar.vector();
    }

    public int count() {
        return style.lanes();
    }

    public int bytes() {
        return style.vectorBytes();
    }

    /** The same precision in scalar code. */
    public Lanes single() {
        return new Lanes(code, style.withLanes(1));
    }

    Reals computedBy(Consumer<CodeBuilder> push) {
        return new Reals(style.isScalar() ? TypeKind.from(scalar.type) : TypeKind.REFERENCE, push);
    }

    Consumer<CodeBuilder> species() {
        return scalar.species(count());
    }

    public Reals zero() {
        return spread(
                single().computedBy(scalar == Bytecode.Scalar.DOUBLE ? CodeBuilder::dconst_0 : CodeBuilder::fconst_0));
    }

    /** One value in all lanes. */
    public Reals spread(Reals value) {
        return style.isScalar()
                ? value
                : computedBy(species()
                        .andThen(value.push())
                        .andThen(out -> out.invokestatic(
                                vector, "broadcast", MethodTypeDesc.of(vector, Bytecode.SPECIES, scalar.type))));
    }

    /** The value at an address, in all lanes. */
    public Reals broadcast(Word address) {
        return spread(single().load(address));
    }

    public Reals load(Word address) {
        return computedBy(
                style.isScalar() ? Bytecode.read(address, scalar) : Bytecode.readVector(address, scalar, count()));
    }

    /** Loads from an element of a Java array on. */
    Reals load(Consumer<CodeBuilder> array, Int index) {
        Consumer<CodeBuilder> element = array.andThen(index.push());
        return computedBy(
                style.isScalar()
                        ? element.andThen(out -> out.arrayLoad(TypeKind.from(scalar.type)))
                        : species()
                                .andThen(element)
                                .andThen(out -> out.invokestatic(
                                        vector,
                                        "fromArray",
                                        MethodTypeDesc.of(vector, Bytecode.SPECIES, scalar.type.arrayType(), CD_int))));
    }

    public void store(Word address, Reals value) {
        code.emit(
                style.isScalar()
                        ? Bytecode.write(address, scalar, value)
                        : value.push()
                                .andThen(Bytecode.place(address, bytes()))
                                .andThen(Bytecode.constant("NATIVE_ORDER", Bytecode.ORDER))
                                .andThen(out -> out.invokevirtual(
                                        vector,
                                        "intoMemorySegment",
                                        MethodTypeDesc.of(CD_void, Bytecode.SEGMENT, CD_long, Bytecode.ORDER))));
    }

    /** Adds to what an address holds. */
    public void addTo(Word address, Reals value) {
        Word place = code.let(address);
        store(place, add(value, load(place)));
    }

    public Reals add(Reals left, Reals right) {
        return combine(left, right, "add", scalar == Bytecode.Scalar.DOUBLE ? CodeBuilder::dadd : CodeBuilder::fadd);
    }

    public Reals multiply(Reals left, Reals right) {
        return combine(left, right, "mul", scalar == Bytecode.Scalar.DOUBLE ? CodeBuilder::dmul : CodeBuilder::fmul);
    }

    private Reals combine(Reals left, Reals right, String method, Consumer<CodeBuilder> instruction) {
        return computedBy(left.push()
                .andThen(right.push())
                .andThen(
                        style.isScalar()
                                ? instruction
                                : out ->
                                        out.invokevirtual(vector, method, MethodTypeDesc.of(vector, Bytecode.VECTOR))));
    }

    /** {@code left * right + sum}, in one instruction where the hardware has it. */
    public Reals multiplyAdd(Reals left, Reals right, Reals sum) {
        if (!JvmVectors.HERE.fma()) {
            return add(multiply(left, right), sum);
        }
        return computedBy(left.push()
                .andThen(right.push())
                .andThen(sum.push())
                .andThen(
                        style.isScalar()
                                ? out -> out.invokestatic(
                                        Bytecode.MATH,
                                        "fma",
                                        MethodTypeDesc.of(scalar.type, scalar.type, scalar.type, scalar.type))
                                : out -> out.invokevirtual(
                                        vector, "fma", MethodTypeDesc.of(vector, Bytecode.VECTOR, Bytecode.VECTOR))));
    }

    /** {@code sum += left * right}. */
    public void accumulate(Code.Variable<Reals> sum, Reals left, Reals right) {
        sum.set(multiplyAdd(left, right, sum.get()));
    }

    /** The sum of all lanes, as a single value. */
    public Reals total(Reals value) {
        ClassDesc operator = Bytecode.vectorApi("VectorOperators$Associative");
        return style.isScalar()
                ? value
                : single().computedBy(value.push()
                        .andThen(out -> out.getstatic(Bytecode.vectorApi("VectorOperators"), "ADD", operator)
                                .invokevirtual(vector, "reduceLanes", MethodTypeDesc.of(scalar.type, operator))));
    }

    /** The same precision in the widest vectors that so many values fill. */
    public Lanes narrowedTo(int values) {
        return new Lanes(code, style.narrowedTo(values));
    }

    /** One lane of a vector, as a single value. */
    public Reals lane(Reals value, int index) {
        return style.isScalar()
                ? value
                : single().computedBy(value.push()
                        .andThen(out -> out.loadConstant(index)
                                .invokevirtual(vector, "lane", MethodTypeDesc.of(scalar.type, CD_int))));
    }

    public Reals subtract(Reals left, Reals right) {
        return combine(left, right, "sub", scalar == Bytecode.Scalar.DOUBLE ? CodeBuilder::dsub : CodeBuilder::fsub);
    }

    /** A vector that is 1 in its first so many lanes, and 0 in the others. */
    public Reals leadingOnes(int count) {
        return load(
                Bytecode.constant(scalar.name() + "_ONES_THEN_ZEROS", scalar.type.arrayType()),
                Int.of(Bytecode.MOST_LANES - count));
    }
}
