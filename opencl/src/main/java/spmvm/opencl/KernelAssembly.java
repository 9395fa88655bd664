package spmvm.opencl;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jocl.CL;
import org.jocl.cl_kernel;
import org.jocl.cl_mem;
import org.jocl.cl_program;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Listing;
import spmvm.kernel.SetupTimes;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.UnavailableException;

/** Builds and uploads one kernel. */
final class KernelAssembly {
    /** A taller chunk is too much work for one work-item, unless that kernel is forced. */
    private static final int TALLEST_CHUNK_PER_ITEM = 512;

    private static final int ITEMS_PER_CRS_ROW = 32;
    private static final int MAX_VECTORS = 4;

    private final DeviceQueue queue;
    private final Releases objects;
    private final SparseMatrix matrix;
    private final KernelOptions options;
    private final boolean perChunk;
    private final DeviceData data;
    private final List<DeviceQueue.Launch> launches = new ArrayList<>();
    private final Set<Warning> warnings = new LinkedHashSet<>();
    private final List<Listing> listings = new ArrayList<>();
    private long compileNanos;

    KernelAssembly(DeviceQueue queue, Releases objects, SparseMatrix matrix, KernelOptions options, int columnMask) {
        this.queue = queue;
        this.objects = objects;
        this.matrix = matrix;
        this.options = options;
        queue.info().requirePrecision(options.precision());
        perChunk = options.operation().isPlain()
                && matrix instanceof SellMatrix sell
                && takesChunks(sell, options, queue.info().type());
        long paddedRows = perChunk && matrix instanceof SellMatrix sell
                ? (long) sell.chunks() * sell.chunkHeight()
                : matrix.rows();
        data = new DeviceData(queue, objects, matrix, options.operation(), paddedRows, columnMask);
    }

    static boolean takesChunks(SellMatrix matrix, KernelOptions options, DeviceInfo.Type type) {
        if (options.variant() == Variant.CHUNK && options.threadsPerRow() > 1) {
            throw new UnavailableException(
                    "the chunk kernel has one work-item for each chunk; use --kernel row with --threads-per-row");
        }
        return options.variant() == Variant.CHUNK
                || (options.variant() != Variant.ROW
                        && type != DeviceInfo.Type.GPU
                        && options.threadsPerRow() == 1
                        && matrix.chunkHeight() <= TALLEST_CHUNK_PER_ITEM
                        && matrix.chunks() > 1);
    }

    Kernel assemble() {
        if (!(matrix instanceof CrsMatrix || matrix instanceof SellMatrix)) {
            options.operation().requirePlain("this format");
        }
        String name = switch (matrix) {
            case CrsMatrix crs
            when !options.operation().isPlain() ->
                "crs-"
                        + wide(
                                "",
                                crs.rowStart(),
                                crs.rowStart(),
                                crs.columns(),
                                data.values(crs.values(), crs.imaginary()));
            case SellMatrix sell
            when !options.operation().isPlain() ->
                "sell-"
                        + wide(
                                " -DC=" + sell.chunkHeight(),
                                sell.chunkStart(),
                                sell.rowLength(),
                                sell.columns(),
                                data.values(sell.values(), sell.imaginary()));
            case CrsMatrix crs -> crs(crs);
            case SellMatrix sell -> perChunk ? sellChunks(sell) : sellRows(sell);
            case HybMatrix hyb -> sellRows(hyb.ellpack()) + overflow(hyb);
            case JdsMatrix jds -> jds(jds);
            default -> throw new UnavailableException("this format runs on the CPU back end only");
        };
        queue.checkClock(launches).ifPresent(warnings::add);
        data.clearY();
        return new OpenClKernel(
                name,
                !perChunk,
                queue,
                List.copyOf(launches),
                data,
                new SetupTimes(data.uploadSeconds(), compileNanos * 1e-9, null),
                List.copyOf(warnings),
                List.copyOf(listings),
                objects);
    }

    private String crs(CrsMatrix crs) {
        cl_kernel kernel =
                DeviceQueue.kernel(build("crs.cl", ""), options.alongRows() ? "crs_group" : "crs_row", objects);
        int size = groupSize(kernel);
        DeviceQueue.setArguments(
                kernel,
                crs.rows(),
                data.indices(crs.rowStart()),
                data.columns(crs.columns()),
                data.values(crs.values()),
                data.x,
                data.y);
        if (!options.alongRows()) {
            launch(kernel, crs.rows(), size);
            return "crs-row";
        }
        int items = Integer.highestOneBit(Math.min(size, ITEMS_PER_CRS_ROW));
        CL.clSetKernelArg(kernel, 6, (long) items * options.precision().bytes(), null);
        launch(kernel, (long) crs.rows() * items, items);
        return "crs-group-" + items;
    }

    private String wide(String defines, int[] starts, int[] lengths, int[] columns, cl_mem values) {
        if (options.threadsPerRow() > 1) {
            throw new UnavailableException("--threads-per-row takes a single real vector");
        }
        boolean asForGpus = options.variant() == Variant.ROW
                || (options.variant() != Variant.CHUNK && queue.info().type() == DeviceInfo.Type.GPU);
        int perItem = asForGpus ? 1 : options.vectors();
        cl_program program = build(
                "wide.cl",
                defines + " -DK=" + options.vectors() + " -DPER_ITEM=" + perItem + " -DCOMPLEX="
                        + (options.complex() ? 1 : 0));
        cl_kernel kernel = DeviceQueue.kernel(program, "wide_row", objects);
        DeviceQueue.setArguments(
                kernel,
                matrix.rows(),
                data.indices(starts),
                data.indices(lengths),
                data.columns(columns),
                values,
                data.x,
                data.y);
        launch(kernel, (long) matrix.rows() * options.vectors() / perItem, groupSize(kernel));
        return (options.complex() ? "complex-" : "wide-") + (perItem == options.vectors() ? "row" : "element");
    }

    private String sellRows(SellMatrix sell) {
        int perRow = options.threadsPerRow();
        cl_kernel kernel = DeviceQueue.kernel(
                build("sell_row.cl", " -DC=" + sell.chunkHeight() + " -DT=" + perRow), "sell_row", objects);
        int size = groupSize(kernel) / perRow * perRow;
        if (size == 0) {
            throw new UnavailableException(
                    perRow + " work-items for each row need a larger --work-group-size than " + groupSize(kernel));
        }
        DeviceQueue.setArguments(
                kernel,
                sell.rows(),
                data.indices(sell.chunkStart()),
                data.indices(sell.rowLength()),
                data.columns(sell.columns()),
                data.values(sell.values()),
                data.x,
                data.y,
                localValues(perRow == 1 ? 1 : size));
        launch(kernel, (long) sell.rows() * perRow, size);
        return perRow == 1 ? "sell-row" : "sell-row-T" + perRow;
    }

    private String sellChunks(SellMatrix sell) {
        int height = sell.chunkHeight();
        int lanes =
                Math.min(Integer.lowestOneBit(height), 64 / options.precision().bytes());
        int vectors = MAX_VECTORS;
        while (height / lanes % vectors != 0) {
            vectors--;
        }
        cl_kernel kernel = DeviceQueue.kernel(
                build("sell_chunk.cl", " -DC=" + height + " -DLANES=" + lanes + " -DVECTORS=" + vectors),
                "sell_chunk",
                objects);
        DeviceQueue.setArguments(
                kernel,
                sell.chunks(),
                data.indices(sell.chunkStart()),
                data.columns(sell.columns()),
                data.values(sell.values()),
                data.x,
                data.y);
        // A core takes whole groups, so there must be several for each.
        int balanced = Integer.highestOneBit(
                Math.max(1, sell.chunks() / (8 * queue.info().computeUnits())));
        launch(kernel, sell.chunks(), Math.min(groupSize(kernel), balanced));
        return "sell-chunk-" + lanes + "x" + vectors;
    }

    private String overflow(HybMatrix hyb) {
        int count = hyb.overflowRows().length;
        if (count == 0) {
            return "";
        }
        cl_program program = build("coo.cl", "");
        cl_kernel segments = DeviceQueue.kernel(program, "coo_segments", objects);
        cl_kernel carries = DeviceQueue.kernel(program, "coo_carries", objects);
        int size = groupSize(segments);
        int groups = Math.ceilDiv(count, size);
        cl_mem carriedRows = data.indices(new int[groups]);
        cl_mem carriedSums = data.values(new double[groups]);
        DeviceQueue.setArguments(
                segments,
                count,
                data.indices(hyb.overflowRows()),
                data.columns(hyb.overflowColumns()),
                data.values(hyb.overflowValues()),
                data.x,
                data.y,
                carriedRows,
                carriedSums,
                new DeviceQueue.LocalBytes((long) Integer.BYTES * size),
                localValues(size));
        DeviceQueue.setArguments(carries, groups, carriedRows, carriedSums, data.y);
        launch(segments, count, size);
        launch(carries, groups, groupSize(carries));
        return "+coo";
    }

    private String jds(JdsMatrix jds) {
        cl_kernel kernel = DeviceQueue.kernel(build("jds.cl", ""), "jds_row", objects);
        DeviceQueue.setArguments(
                kernel,
                jds.rows(),
                jds.diagonals(),
                data.indices(jds.diagonalStart()),
                data.columns(jds.columns()),
                data.values(jds.values()),
                data.x,
                data.y);
        launch(kernel, jds.rows(), groupSize(kernel));
        return "jds-row";
    }

    private cl_program build(String file, String defines) {
        long start = System.nanoTime();
        String type = options.precision() == Precision.DOUBLE ? "-DREAL=double -DNEEDS_FP64" : "-DREAL=float";
        String source = (type + defines).replaceAll(" ?-D(\\w+)=?(\\S*)", "#define $1 $2\n") + "\n"
                + DeviceQueue.source("real.cl") + "\n" + DeviceQueue.source(file);
        listings.add(new Listing(file, source));
        cl_program program = queue.build(source, "", objects);
        compileNanos += System.nanoTime() - start;
        return program;
    }

    private int groupSize(cl_kernel kernel) {
        int size = queue.groupSize(kernel, options.workGroupSize());
        if (size < options.workGroupSize()) {
            warnings.add(Warning.Kind.ADJUSTED.of("the device limits the work-group size to " + size));
        }
        return size;
    }

    private DeviceQueue.LocalBytes localValues(int count) {
        return new DeviceQueue.LocalBytes((long) count * options.precision().bytes());
    }

    private void launch(cl_kernel kernel, long items, int groupSize) {
        launches.add(new DeviceQueue.Launch(kernel, Math.ceilDiv(items, groupSize), groupSize));
    }
}
