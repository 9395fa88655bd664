package spmvm.baseline;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.util.function.IntConsumer;
import spmvm.cpu.CpuBackend;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.NativeFunction;
import spmvm.support.UnavailableException;

/** MKL's inspector-executor product on CRS, in double precision. */
public final class MklBackend implements Backend {
    private static final int VERSION_BYTES = 256;

    private final boolean optimize;
    private final String version;
    private final IntConsumer wakeTeam;

    /** Throws {@link UnavailableException}, which says how to get MKL, if it is missing. */
    public MklBackend(boolean optimize) {
        this.optimize = optimize;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment text = arena.allocate(VERSION_BYTES + 1);
            NativeFunction.of(MklLibrary.load(), "MKL_Get_Version_String", FunctionDescriptor.ofVoid(ADDRESS, JAVA_INT))
                    .call(text, VERSION_BYTES);
            version = text.getString(0).replaceFirst("(?s).*Version (\\S+).*", "$1");
        }
        wakeTeam = MklLibrary.teamWaker();
    }

    @Override
    public String device() {
        return CpuBackend.processorName() + ", MKL " + version;
    }

    @Override
    public Kernel prepare(SparseMatrix matrix, KernelOptions options) {
        if (!(matrix instanceof CrsMatrix crs) || options.precision() != Precision.DOUBLE) {
            throw new UnavailableException("the MKL baseline takes CRS in double precision only");
        }
        if (crs.nnz() == 0) {
            throw new UnavailableException("MKL takes no matrix without entries");
        }
        return new MklKernel(crs, options.threads(), optimize, wakeTeam);
    }

    @Override
    public void close() {}
}
