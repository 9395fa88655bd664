package spmvm.opencl;

import java.util.Arrays;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import spmvm.matrix.SellMatrix;
import spmvm.support.UnavailableException;

/** SELL with the same number of work-items for every row. */
final class SellRows implements DeviceKernel {

    /** A matrix's arrays on the device. */
    record Uploaded(cl_mem chunkStart, cl_mem columns, cl_mem values) {
        static Uploaded of(SellMatrix sell, DeviceData data) {
            return new Uploaded(
                    data.indices(sell.chunkStart()), data.columns(sell.columns()), data.values(sell.values()));
        }
    }

    @Override
    public boolean takes(Request request) {
        return request.matrix() instanceof SellMatrix;
    }

    @Override
    public String assemble(Assembly assembly) {
        SellMatrix sell = (SellMatrix) assembly.request().matrix();
        return launch(assembly, sell, Uploaded.of(sell, assembly.allocate(sell.rows())), sell.rowLength());
    }

    /** Multiplies so many entries of each row, and returns the kernel's name. */
    static String launch(Assembly assembly, SellMatrix sell, Uploaded arrays, int[] lengths) {
        int perRow = assembly.options().threadsPerRow();
        cl_kernel kernel = assembly.kernel(
                "sell_row.cl", "sell_row", Assembly.define("C", sell.chunkHeight()), Assembly.define("T", perRow));
        int size = assembly.groupSize(kernel) / perRow * perRow;
        if (size == 0) {
            throw new UnavailableException(perRow + " work-items for each row need a larger --work-group-size than "
                    + assembly.groupSize(kernel));
        }
        DeviceData data = assembly.data();
        assembly.chain(Math.ceilDiv(Arrays.stream(lengths).max().orElse(0), perRow));
        assembly.launch(
                kernel,
                (long) sell.rows() * perRow,
                size,
                sell.rows(),
                arrays.chunkStart(),
                data.indices(lengths),
                arrays.columns(),
                arrays.values(),
                data.x,
                data.y,
                assembly.localValues(perRow == 1 ? 1 : size));
        return perRow == 1 ? "sell-row" : "sell-row-T" + perRow;
    }
}
