package spmvm.bench.baseline;

import java.util.Arrays;
import java.util.function.IntConsumer;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.KernelOptions;

/**
 * What a library's product needs to be y = A·x on a caller's vectors. The library's own threads do it, since ours would
 * compete with them. If the matrix has the file's numbering, the library's vectors are the caller's, and nothing is copied.
 */
final class CallerCopies {
    private final Vectors vectors;
    private final boolean copies;
    private final double[] x;
    private final double[] y;
    final Runnable before;
    final Runnable after;

    CallerCopies(Vectors vectors, NativeOperands operands, KernelOptions options, OpenMp team, boolean overwrites) {
        this.vectors = vectors;
        boolean isTimed = options.get(KernelOptions.END_TO_END);
        boolean clears = isTimed && !overwrites;
        copies = isTimed && !options.get(KernelOptions.NUMBERING).isIdentity();
        x = options.operation().newVectors(copies ? operands.matrix().cols() : 0);
        y = options.operation().newVectors(copies ? operands.matrix().rows() : 0);
        IntConsumer copyIn = copies ? thread -> vectors.copyX(x, thread) : _ -> {};
        IntConsumer prepare = clears ? copyIn.andThen(vectors::clearY) : copyIn;
        before = copies || clears ? team.onTeam(options.threads(), prepare, operands.arena()) : () -> {};
        after = copies
                ? team.onTeam(options.threads(), thread -> vectors.copyY(y, thread), operands.arena())
                : () -> {};
    }

    boolean hasJavaCode() {
        return copies;
    }

    void setX(double[] callers) {
        vectors.setX(callers);
        System.arraycopy(callers, 0, x, 0, x.length);
    }

    void clearY() {
        vectors.clearY();
        Arrays.fill(y, 0);
    }

    void readY(double[] callers) {
        vectors.readY(callers);
        System.arraycopy(y, 0, callers, 0, y.length);
    }
}
