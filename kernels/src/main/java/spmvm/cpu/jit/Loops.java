package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.classfile.ClassFile;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spmvm.cpu.team.FreshMemory;
import spmvm.matrix.Precision;

/** Compiles templates into hidden classes. */
public final class Loops {
    /** Several times what the JIT needs. Once it has compiled the loop, the remaining calls take milliseconds. */
    private static final int TRAINING_CALLS = 30_000;

    private static final int TRAINING_BYTES = 1 << 17;
    private static final Map<Template, Loop> TRAINED = new ConcurrentHashMap<>();

    private Loops() {}

    /**
     * The process's one loop for a template, which has run on made-up data until the JIT compiled it. So its machine
     * code depends on no matrix, and is ready even if a product calls it seldom.
     */
    public static Loop trained(Template template) {
        // Checked loops are for tests, which have no use for speed, and without the optimising compiler there is
        // nothing to wait for.
        return TRAINED.computeIfAbsent(
                template,
                _ -> FreshMemory.CHECKED || !JvmVectors.hasOptimisingCompiler() ? fresh(template) : train(template));
    }

    /** A loop that has never run. The JIT shapes it to the first matrix that it sees. */
    public static Loop fresh(Template template) {
        MethodTypeDesc multiply =
                MethodTypeDesc.of(CD_void, Bytecode.describe(Operands.class), CD_int, CD_int, CD_int.arrayType());
        MethodTypeDesc constructor = MethodTypeDesc.of(CD_void);
        byte[] bytes = ClassFile.of()
                .build(
                        ClassDesc.of(
                                Loops.class.getPackageName(),
                                template.getClass().getSimpleName()),
                        type -> type.withInterfaceSymbols(Bytecode.describe(Loop.class))
                                .withMethodBody(
                                        "<init>",
                                        constructor,
                                        ClassFile.ACC_PUBLIC,
                                        out -> out.aload(0)
                                                .invokespecial(CD_Object, "<init>", constructor)
                                                .return_())
                                .withMethodBody("multiply", multiply, ClassFile.ACC_PUBLIC, out -> {
                                    Code code = new Code(out);
                                    CompilerHints.skipQuickCompiler(out);
                                    if (!FreshMemory.CHECKED && CompilerHints.mayLeaveCalls()) {
                                        CompilerHints.passInliningLimit(code);
                                    }
                                    template.write(code);
                                    out.return_();
                                }));
        try {
            return (Loop) MethodHandles.lookup()
                    .defineHiddenClass(bytes, true)
                    .lookupClass()
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("cannot compile " + template, failure);
        }
    }

    private static Loop train(Template template) {
        Loop loop = fresh(template);
        LoopStyle style = template.style();
        int[] trainingStarts = template.trainingStarts();
        try (FreshMemory memory = new FreshMemory()) {
            MemorySegment starts = memory.allocate((long) Integer.BYTES * trainingStarts.length);
            starts.copyFrom(MemorySegment.ofArray(trainingStarts));
            long zeros = memory.allocate(TRAINING_BYTES).address();
            // The columns serve as narrow offsets too. Read that way, the code of column 0 is at most 32,768.
            MemorySegment columns = memory.allocate(TRAINING_BYTES);
            for (int i = 0; i < TRAINING_BYTES / Integer.BYTES; i++) {
                columns.setAtIndex(JAVA_INT, i, style.encodeColumn(0));
            }
            int cols = 1 << 16;
            long x = memory.allocate((long) Double.BYTES * cols).address();
            long y = memory.allocate((long) Double.BYTES * cols).address();
            Object xArray = style.precision() == Precision.DOUBLE
                    ? new double[Loop.SCRATCH_INTS]
                    : new float[Loop.SCRATCH_INTS];
            Operands operands =
                    new Operands(starts.address(), zeros, zeros, columns.address(), zeros, 0, x, y, y, xArray);
            int[] scratch = new int[Loop.SCRATCH_INTS];

            for (int call = 0; call < TRAINING_CALLS; call++) {
                loop.multiply(operands, 0, call % trainingStarts.length, scratch);
            }
        }
        return loop;
    }
}
