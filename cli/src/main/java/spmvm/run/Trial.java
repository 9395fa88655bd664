package spmvm.run;

import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.matrix.Precision;
import spmvm.measure.Consensus;
import spmvm.measure.Verification;
import spmvm.measure.WarmKernel;

/** A configuration whose kernel is warm and has been held against the reference. */
public record Trial(Configuration configuration, Conversion conversion, WarmKernel warm, Verification verification)
        implements AutoCloseable {
    public static Trial prepare(Backend backend, Configuration configuration, Conversion conversion, Problem problem) {
        Precision precision = configuration.options().precision();
        Verification.requireRange(problem.reference(), precision);
        Kernel kernel = backend.prepare(conversion.matrix(), configuration.options());
        try {
            kernel.setX(problem.x());
            WarmKernel warm = WarmKernel.warmUp(kernel, Consensus.ALONE);
            // After the warm-up, so that the code that is checked is the code that is timed.
            return new Trial(
                    configuration,
                    conversion,
                    warm,
                    Verification.of(
                            kernel,
                            problem.x(),
                            problem.reference(),
                            problem.matrix().rows(),
                            precision));
        } catch (RuntimeException | Error failure) {
            kernel.close();
            throw failure;
        }
    }

    public boolean isRight() {
        return verification.mismatch().isEmpty();
    }

    @Override
    public void close() {
        warm.kernel().close();
    }
}
