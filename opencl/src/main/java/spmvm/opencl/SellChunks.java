package spmvm.opencl;

import java.util.Arrays;
import org.jocl.cl_kernel;
import spmvm.kernel.Variant;
import spmvm.matrix.SellMatrix;
import spmvm.support.UnavailableException;

/** SELL with a work-item for each chunk, for CPU-class devices. */
final class SellChunks implements DeviceKernel {

    /** A taller chunk is too much work for one work-item, unless this kernel is forced. */
    private static final int TALLEST_CHUNK = 512;

    private static final int MOST_VECTORS = 4;

    @Override
    public boolean takes(Request request) {
        return request.matrix() instanceof SellMatrix sell
                && !request.asForGpus()
                && (request.options().variant() == Variant.CHUNK
                        || (request.options().threadsPerRow() == 1
                                && sell.chunkHeight() <= TALLEST_CHUNK
                                && sell.chunks() > 1));
    }

    @Override
    public String assemble(Assembly assembly) {
        if (assembly.options().threadsPerRow() > 1) {
            throw new UnavailableException(
                    "the chunk kernel has one work-item for each chunk; use --kernel row with --threads-per-row");
        }
        SellMatrix sell = (SellMatrix) assembly.request().matrix();
        int height = sell.chunkHeight();
        int lanes = Math.min(
                Integer.lowestOneBit(height),
                64 / assembly.options().precision().bytes());
        int vectors = MOST_VECTORS;
        while (height / lanes % vectors != 0) {
            vectors--;
        }
        DeviceData data = assembly.allocate((long) sell.chunks() * height);
        cl_kernel kernel = assembly.kernel(
                "sell_chunk.cl",
                "sell_chunk",
                Assembly.define("C", height),
                Assembly.define("LANES", lanes),
                Assembly.define("VECTORS", vectors),
                Assembly.define("AHEAD", assembly.prefetchDistance()));
        assembly.readsPadding();
        assembly.chain(Arrays.stream(sell.rowLength()).max().orElse(0));
        assembly.launch(
                kernel,
                sell.chunks(),
                assembly.groupSizeForCores(kernel, sell.chunks()),
                sell.chunks(),
                data.indices(sell.chunkStart()),
                data.columns(sell.columns()),
                data.values(sell.values()),
                data.x,
                data.y);
        return "sell-chunk-" + lanes + "x" + vectors;
    }
}
