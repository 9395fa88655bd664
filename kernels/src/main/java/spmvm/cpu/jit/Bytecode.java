package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_Class;
import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_VarHandle;
import static java.lang.constant.ConstantDescs.CD_byte;
import static java.lang.constant.ConstantDescs.CD_char;
import static java.lang.constant.ConstantDescs.CD_double;
import static java.lang.constant.ConstantDescs.CD_float;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.classfile.CodeBuilder;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spmvm.cpu.team.FreshMemory;
import spmvm.matrix.Precision;

/** The calls that loops make into the JDK, and the constants that they pass. */
final class Bytecode {
    static final ClassDesc MATH = describe(Math.class);
    static final ClassDesc SEGMENT = describe(MemorySegment.class);
    static final ClassDesc ORDER = describe(ByteOrder.class);

    // The Vector API goes by name, so that scalar loops work where its module is missing.
    static final ClassDesc VECTOR = vectorApi("Vector");
    static final ClassDesc SPECIES = vectorApi("VectorSpecies");
    static final ClassDesc MASK = vectorApi("VectorMask");

    /** The lanes of the widest vector. */
    static final int MOST_LANES = 16;

    // Loops read these fields by name.
    static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
    static final ByteOrder NATIVE_ORDER = ByteOrder.nativeOrder();
    static final VarHandle BYTE = JAVA_BYTE.varHandle();
    static final VarHandle CHAR = JAVA_CHAR_UNALIGNED.varHandle();
    static final VarHandle INT = JAVA_INT_UNALIGNED.varHandle();
    static final VarHandle LONG = JAVA_LONG_UNALIGNED.varHandle();
    static final VarHandle FLOAT = JAVA_FLOAT_UNALIGNED.varHandle();
    static final VarHandle DOUBLE = JAVA_DOUBLE_UNALIGNED.varHandle();

    /** Row b of this table is 1 in the lanes whose number has bit b, and 0 in the others. */
    static final double[] DOUBLE_LANE_BITS = IntStream.range(0, 4 * MOST_LANES)
            .mapToDouble(i -> ((i % MOST_LANES) >> (i / MOST_LANES)) & 1)
            .toArray();

    static final float[] FLOAT_LANE_BITS = Precision.toFloats(DOUBLE_LANE_BITS);

    static final double[] DOUBLE_ONES_THEN_ZEROS = IntStream.range(0, 2 * MOST_LANES)
            .mapToDouble(i -> i < MOST_LANES ? 1 : 0)
            .toArray();
    static final float[] FLOAT_ONES_THEN_ZEROS = Precision.toFloats(DOUBLE_ONES_THEN_ZEROS);

    enum Scalar {
        BYTE(CD_byte, "Byte", 1),
        CHAR(CD_char, "Short", 2),
        INT(CD_int, "Int", 4),
        LONG(CD_long, "Long", 8),
        FLOAT(CD_float, "Float", 4),
        DOUBLE(CD_double, "Double", 8);

        @SuppressWarnings("ImmutableEnumChecker") // Descriptors never change.
        final ClassDesc type;

        final int bytes;
        private final String vectorPrefix;

        Scalar(ClassDesc type, String vectorPrefix, int bytes) {
            this.type = type;
            this.vectorPrefix = vectorPrefix;
            this.bytes = bytes;
        }

        ClassDesc vector() {
            return vectorApi(vectorPrefix + "Vector");
        }

        /** The narrowest species has 64 bits, and so may have more lanes than are asked for. */
        Consumer<CodeBuilder> species(int lanes) {
            return out -> out.getstatic(vector(), "SPECIES_" + Math.max(Long.SIZE, lanes * bytes * Byte.SIZE), SPECIES);
        }
    }

    private Bytecode() {}

    static ClassDesc describe(Class<?> type) {
        return ClassDesc.ofDescriptor(type.descriptorString());
    }

    static ClassDesc vectorApi(String name) {
        return ClassDesc.of("jdk.incubator.vector." + name);
    }

    static Consumer<CodeBuilder> constant(String name, ClassDesc type) {
        return out -> out.getstatic(describe(Bytecode.class), name, type);
    }

    /** Pushes the segment and an address in it. */
    static Consumer<CodeBuilder> place(Word address, int bytes) {
        Consumer<CodeBuilder> place = constant("MEMORY", SEGMENT).andThen(address.push());
        return FreshMemory.CHECKED
                ? place.andThen(out -> out.loadConstant(bytes)
                        .invokestatic(
                                describe(FreshMemory.class), "check", MethodTypeDesc.of(CD_long, CD_long, CD_int)))
                : place;
    }

    static Consumer<CodeBuilder> read(Word address, Scalar scalar) {
        return constant(scalar.name(), CD_VarHandle)
                .andThen(place(address, scalar.bytes))
                .andThen(out ->
                        out.invokevirtual(CD_VarHandle, "get", MethodTypeDesc.of(scalar.type, SEGMENT, CD_long)));
    }

    static Consumer<CodeBuilder> write(Word address, Scalar scalar, Expression<?> value) {
        return constant(scalar.name(), CD_VarHandle)
                .andThen(place(address, scalar.bytes))
                .andThen(value.push())
                .andThen(out -> out.invokevirtual(
                        CD_VarHandle, "set", MethodTypeDesc.of(CD_void, SEGMENT, CD_long, scalar.type)));
    }

    static Consumer<CodeBuilder> readVector(Word address, Scalar scalar, int lanes) {
        return scalar.species(lanes)
                .andThen(place(address, lanes * scalar.bytes))
                .andThen(constant("NATIVE_ORDER", ORDER))
                .andThen(out -> out.invokestatic(
                        scalar.vector(),
                        "fromMemorySegment",
                        MethodTypeDesc.of(scalar.vector(), SPECIES, SEGMENT, CD_long, ORDER)));
    }

    /** Reads a vector of unsigned integers, and widens them to the target type. */
    static Consumer<CodeBuilder> readWidened(Word address, Scalar source, Scalar target, int lanes) {
        if (source == target) {
            return readVector(address, source, lanes);
        }
        ClassDesc conversion = vectorApi("VectorOperators$Conversion");
        String name = "ZERO_EXTEND_" + source.vectorPrefix.charAt(0) + "2" + target.vectorPrefix.charAt(0);
        Consumer<CodeBuilder> widened = exactly(source, lanes, readVector(address, source, lanes))
                .andThen(out -> out.getstatic(vectorApi("VectorOperators"), name, conversion))
                .andThen(target.species(lanes))
                .andThen(out -> out.iconst_0()
                        .invokevirtual(
                                source.vector(),
                                "convertShape",
                                MethodTypeDesc.of(VECTOR, conversion, SPECIES, CD_int)));
        return exactly(target, lanes, widened);
    }

    /** Tells the JIT a vector's class. It would guess it from a profile that all widths share, and often be wrong. */
    private static Consumer<CodeBuilder> exactly(Scalar scalar, int lanes, Consumer<CodeBuilder> vector) {
        return scalar.species(lanes)
                .andThen(out -> out.invokeinterface(SPECIES, "vectorType", MethodTypeDesc.of(CD_Class)))
                .andThen(vector)
                .andThen(out -> out.invokevirtual(CD_Class, "cast", MethodTypeDesc.of(CD_Object, CD_Object))
                        .checkcast(scalar.vector()));
    }

    static Consumer<CodeBuilder> reinterpret(Scalar target) {
        return out -> out.invokevirtual(
                VECTOR, "reinterpretAs" + target.vectorPrefix + "s", MethodTypeDesc.of(target.vector()));
    }
}
