package spmvm.testing;

import static org.assertj.core.api.Assertions.catchThrowable;

import spmvm.bench.baseline.Mkl;
import spmvm.bench.baseline.Rsb;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.matrix.CrsMatrix;
import spmvm.opencl.OpenClBackend;

/** The real components that tests of the command run on. */
public final class Components {
    private Components() {}

    public static void openCl() {
        Needs.that(catchThrowable(OpenClBackend::devices) == null, "an OpenCL device (Debian: pocl-opencl-icd)");
    }

    public static void mkl() {
        Needs.that(catchThrowable(() -> new Mkl(false)) == null, "MKL in MKLROOT (scripts/install-mkl)");
    }

    public static void rsb() {
        Needs.that(catchThrowable(Rsb::new) == null, "librsb (Debian: librsb0)");
    }

    public static CrsMatrix generated(String spec) {
        return new GeneratedMatrix(spec).load().matrix();
    }
}
