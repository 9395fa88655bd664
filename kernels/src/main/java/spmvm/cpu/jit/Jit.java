package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Routine;
import spmvm.cpu.loop.Template;
import spmvm.cpu.loop.VectorSupport;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.team.FreshMemory;

/** Compiles templates into hidden classes, and leaves the rest to the JVM. */
public enum Jit implements LoopCompiler {
    HOTSPOT;

    /** Byte offsets count from this far into x. Signed ones then reach all of it, and need no mask. */
    static final long X_BIAS = 1L << 31;

    /** Several times what the JIT needs. Once it has compiled the loop, the remaining calls take milliseconds. */
    private static final int TRAINING_CALLS = 30_000;

    private static final int TRAINING_BYTES = 1 << 17;
    private static final Map<Template, Method> TRAINED = new ConcurrentHashMap<>();

    private record Method(Routine routine, Compiled code) {}

    @Override
    public VectorSupport vectors() {
        return JvmVectors.HERE;
    }

    static boolean storesByteOffsets(LoopStyle style) {
        return style.access() == XAccess.LOADS && !style.plainIndices();
    }

    /** The JIT folds a byte offset into its load, but spends an instruction on an index. */
    @Override
    public int encodeColumn(LoopStyle style, int column) {
        return storesByteOffsets(style) ? (int) ((long) column * style.valueBytes() - X_BIAS) : column;
    }

    /** The Vector API gathers only from Java arrays. */
    @Override
    public boolean keepsXOnHeap(LoopStyle style) {
        return style.access() == XAccess.GATHER;
    }

    /**
     * A loop first runs on made-up data until the JIT has compiled it. So its machine code depends on no matrix, and is ready even if a product calls it
     * seldom. A template that has no such data gets a class for each use, which the JIT shapes to its matrix.
     */
    @Override
    public Loop compile(Template template, Arguments arguments) {
        prepare(template);
        return bind(Objects.requireNonNullElseGet(TRAINED.get(template), () -> define(template)), arguments);
    }

    @Override
    public void prepare(Template template) {
        if (template.trainingStarts().length > 0) {
            TRAINED.computeIfAbsent(template, _ -> trained(define(template)));
        }
    }

    private static Loop bind(Method method, Arguments arguments) {
        Compiled code = method.code();
        long[] operands = arguments.of(method.routine());
        Object heapX = arguments.heapX();
        return (from, to, scratch) -> code.multiply(operands, heapX, from, to, scratch);
    }

    private static Method define(Template template) {
        Routine routine = Routine.of(template);
        MethodTypeDesc multiply =
                MethodTypeDesc.of(CD_void, CD_long.arrayType(), CD_Object, CD_int, CD_int, CD_int.arrayType());
        MethodTypeDesc constructor = MethodTypeDesc.of(CD_void);
        Consumer<CodeBuilder> initialise = out ->
                out.aload(0).invokespecial(CD_Object, "<init>", constructor).return_();
        ClassDesc name =
                ClassDesc.of(Jit.class.getPackageName(), template.getClass().getSimpleName());
        byte[] bytes = ClassFile.of().build(name, type -> {
            type.withInterfaceSymbols(Bytecode.describe(Compiled.class));
            type.withMethodBody("<init>", constructor, ClassFile.ACC_PUBLIC, initialise);
            type.withMethodBody("multiply", multiply, ClassFile.ACC_PUBLIC, out -> StatementWriter.write(routine, out));
        });
        try {
            Class<?> hidden =
                    MethodHandles.lookup().defineHiddenClass(bytes, true).lookupClass();

            return new Method(routine, (Compiled) hidden.getConstructor().newInstance());
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("cannot compile " + template, failure);
        }
    }

    private Method trained(Method method) {
        // Checked loops are for tests, which have no use for speed.
        if (FreshMemory.CHECKED || !JvmVectors.hasOptimisingCompiler()) {
            return method;
        }
        LoopStyle style = method.routine().style();
        int[] starts = method.routine().template().trainingStarts();
        try (FreshMemory memory = new FreshMemory()) {
            long[] operands = method.routine().operands().stream()
                    .mapToLong(operand -> switch (operand.elements()) {
                        case COUNT -> 0;
                        case STARTS -> memory.copyOf(starts).address();
                        case COLUMNS ->
                            memory.copyOf(IntStream.generate(() -> encodeColumn(style, 0))
                                            .limit(TRAINING_BYTES / Integer.BYTES)
                                            .toArray())
                                    .address();
                        default -> memory.allocate(4L * TRAINING_BYTES).address();
                    })
                    .toArray();
            Object heapX =
                    style.precision().newArray(Loop.SCRATCH_INTS).heapBase().orElseThrow();
            int[] scratch = new int[Loop.SCRATCH_INTS];
            for (int call = 0; call < TRAINING_CALLS; call++) {
                method.code().multiply(operands, heapX, 0, call % starts.length, scratch);
            }
        }
        return method;
    }
}
