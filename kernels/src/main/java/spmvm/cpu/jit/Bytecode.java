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
import static java.lang.constant.ConstantDescs.CD_short;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;

import java.lang.classfile.CodeBuilder;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.team.FreshMemory;
import spmvm.matrix.Precision;

/** The JDK's classes that loops call, and the constants that they pass. */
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
    static final VarHandle SHORT = JAVA_SHORT_UNALIGNED.varHandle();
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
        SHORT(CD_short, "Short", 2),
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
        void pushSpecies(CodeBuilder out, int lanes) {
            out.getstatic(vector(), "SPECIES_" + Math.max(Long.SIZE, lanes * bytes * Byte.SIZE), SPECIES);
        }

        /** The call that takes a vector's bits as this type. */
        void reinterpret(CodeBuilder out) {
            out.invokevirtual(VECTOR, "reinterpretAs" + vectorPrefix + "s", MethodTypeDesc.of(vector()));
        }

        String wideningTo(Scalar target) {
            return (target == FLOAT || target == DOUBLE ? "" : "ZERO_EXTEND_") + vectorPrefix.charAt(0) + "2"
                    + target.vectorPrefix.charAt(0);
        }

        static Scalar of(Elements elements, LoopStyle style) {
            return switch (elements) {
                case BYTES, INT8_VALUES -> BYTE;
                case INT16_VALUES -> SHORT;
                case SHORTS -> CHAR;
                case STARTS, COLUMNS, INTS, COUNT -> INT;
                case VALUES, FLOAT_VALUES, X, RESULTS ->
                    switch (elements.precision(style)) {
                        case DOUBLE -> DOUBLE;
                        case SINGLE -> FLOAT;
                    };
            };
        }
    }

    private Bytecode() {}

    static ClassDesc describe(Class<?> type) {
        return ClassDesc.ofDescriptor(type.descriptorString());
    }

    static ClassDesc vectorApi(String name) {
        return ClassDesc.of("jdk.incubator.vector." + name);
    }

    static void pushConstant(CodeBuilder out, String name, ClassDesc type) {
        out.getstatic(describe(Bytecode.class), name, type);
    }

    /** Pushes the segment that spans all memory, and an address in it. */
    static void pushPlace(CodeBuilder out, Runnable address, int bytes) {
        pushConstant(out, "MEMORY", SEGMENT);
        address.run();
        if (FreshMemory.CHECKED) {
            out.loadConstant(bytes)
                    .invokestatic(describe(FreshMemory.class), "check", MethodTypeDesc.of(CD_long, CD_long, CD_int));
        }
    }

    static void read(CodeBuilder out, Runnable address, Scalar scalar) {
        pushConstant(out, scalar.name(), CD_VarHandle);
        pushPlace(out, address, scalar.bytes);
        out.invokevirtual(CD_VarHandle, "get", MethodTypeDesc.of(scalar.type, SEGMENT, CD_long));
    }

    static void readVector(CodeBuilder out, Runnable address, Scalar scalar, int lanes) {
        scalar.pushSpecies(out, lanes);
        pushPlace(out, address, Math.max(Long.BYTES, lanes * scalar.bytes));
        pushConstant(out, "NATIVE_ORDER", ORDER);
        out.invokestatic(
                scalar.vector(),
                "fromMemorySegment",
                MethodTypeDesc.of(scalar.vector(), SPECIES, SEGMENT, CD_long, ORDER));
    }

    /** Reads a vector and widens it to the target type. Integers keep their sign only if they become real numbers. */
    static void readWidened(CodeBuilder out, Runnable address, Scalar source, Scalar target, int lanes) {
        if (source == target) {
            readVector(out, address, source, lanes);
            return;
        }
        ClassDesc conversion = vectorApi("VectorOperators$Conversion");
        exactly(out, target, lanes, () -> {
            exactly(out, source, lanes, () -> readVector(out, address, source, lanes));
            out.getstatic(vectorApi("VectorOperators"), source.wideningTo(target), conversion);
            target.pushSpecies(out, lanes);
            out.iconst_0()
                    .invokevirtual(
                            source.vector(), "convertShape", MethodTypeDesc.of(VECTOR, conversion, SPECIES, CD_int));
        });
    }

    /** Tells the JIT a vector's class. It would guess it from a profile that all widths share, and often be wrong. */
    private static void exactly(CodeBuilder out, Scalar scalar, int lanes, Runnable vector) {
        scalar.pushSpecies(out, lanes);
        out.invokeinterface(SPECIES, "vectorType", MethodTypeDesc.of(CD_Class));
        vector.run();
        out.invokevirtual(CD_Class, "cast", MethodTypeDesc.of(CD_Object, CD_Object))
                .checkcast(scalar.vector());
    }
}
