package spmvm.opencl;

import java.util.Arrays;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.RowStatistics;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** CRS and SELL, times several vectors or with complex values. */
final class WideRows implements DeviceKernel {

    @Override
    public boolean takes(Request request) {
        return !request.options().operation().isPlain();
    }

    @Override
    public String assemble(Assembly assembly) {
        KernelOptions options = assembly.options();
        SparseMatrix matrix = assembly.request().matrix();
        if (!(matrix instanceof CrsMatrix || matrix instanceof SellMatrix)) {
            options.operation().requirePlain("this format");
        }
        if (options.threadsPerRow() > 1 || options.variant() == Variant.SPLIT) {
            throw new UnavailableException("--threads-per-row and --kernel split take a single real vector");
        }
        int perItem = assembly.request().asForGpus() ? 1 : options.vectors();
        DeviceData data = assembly.allocate(matrix.rows());
        cl_kernel kernel = assembly.kernel(
                "wide.cl",
                "wide_row",
                Assembly.define("C", matrix instanceof SellMatrix sell ? sell.chunkHeight() : 0),
                Assembly.define("K", options.vectors()),
                Assembly.define("PER_ITEM", perItem),
                Assembly.define("COMPLEX", options.complex()));
        long items = (long) matrix.rows() * options.vectors() / perItem;
        if (matrix instanceof SellMatrix sell) {
            assembly.chain(Arrays.stream(sell.rowLength()).max().orElse(0));
            assembly.launch(
                    kernel,
                    items,
                    assembly.groupSize(kernel),
                    sell.rows(),
                    data.indices(sell.chunkStart()),
                    data.indices(sell.rowLength()),
                    data.columns(sell.columns()),
                    data.values(sell.values(), sell.imaginary()),
                    data.x,
                    data.y);
        } else if (matrix instanceof CrsMatrix crs) {
            cl_mem starts = data.indices(crs.rowStart());
            assembly.chain(RowStatistics.of(crs).longest());
            assembly.launch(
                    kernel,
                    items,
                    assembly.groupSize(kernel),
                    crs.rows(),
                    starts,
                    starts,
                    data.columns(crs.columns()),
                    data.values(crs.values(), crs.imaginary()),
                    data.x,
                    data.y);
        }
        return (matrix instanceof SellMatrix ? "sell-" : "crs-")
                + (options.complex() ? "complex-" : "wide-")
                + (perItem == options.vectors() ? "row" : "element");
    }
}
