package spmvm.cpu.jit;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import spmvm.support.JvmFlags;

/** Bytecode that computes nothing, and steers HotSpot's compilers past two limits that long loops run into. */
final class CompilerHints {
    /** Each read takes the compiler some 550 nodes, and its limit is 18,000. */
    private static final int IDLE_READS = 44;

    /** The bytecodes of the longest helper that the JDK calls for a memory access, and does not force inline. */
    private static final int HELPER_BYTES = 16;

    private CompilerHints() {}

    /** Methods up to a "trivial" size are inlined whatever the limits. The launcher raises that size, which settles it. */
    static boolean mayLeaveCalls() {
        String trivial = JvmFlags.get("MaxTrivialSize");
        return !trivial.isEmpty() && Integer.parseInt(trivial) < HELPER_BYTES;
    }

    /**
     * The quick compiler, C1, is slow on these loops and gives up on the larger ones, which can leave a loop in slow code
     * for good. C1 declines at once a method that can run into its own exception handler. So each loop has such a branch,
     * never takes it, and goes straight from the interpreter to the optimising compiler.
     */
    static void skipQuickCompiler(CodeBuilder out) {
        Label body = out.newLabel();
        out.iload(out.parameterSlot(Compiled.FROM)).ifge(body);
        Label start = out.newBoundLabel();
        out.aload(out.parameterSlot(Compiled.SCRATCH)).arraylength().pop().aconst_null();
        Label handler = out.newBoundLabel();
        out.athrow().exceptionCatchAll(start, handler, handler).labelBinding(body);
    }

    /**
     * Once a method has grown to a limit, the optimising compiler puts further inlining off until later. The one access
     * during which it reaches the limit may stay a call, and in a loop that halves the speed. These reads reach the
     * limit before the loop begins. Their results are unused, so they are dropped afterwards.
     */
    static void passInliningLimit(CodeBuilder out, Runnable anyAddress) {
        for (int read = 0; read < IDLE_READS; read++) {
            Bytecode.read(out, anyAddress, Bytecode.Scalar.LONG);
            out.pop2();
        }
    }
}
