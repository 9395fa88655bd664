package spmvm.opencl;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jocl.Pointer;
import org.jocl.cl_mem;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackedMatrix;
import spmvm.packed.ValueForm;
import spmvm.support.Heap;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/** A kernel's buffers: the matrix's arrays, and x and y in the stored order and the kernel's precision. */
final class DeviceData {
    final cl_mem x;
    final cl_mem y;

    private final DeviceQueue queue;
    private final Releases owner;
    private final Precision precision;
    private final Operation operation;
    private final int columnMask;
    private final Permutation rowOrder;
    private final Permutation columnOrder;
    private final long yBytes;
    private long uploadNanos;

    DeviceData(
            DeviceQueue queue,
            Releases owner,
            SparseMatrix matrix,
            Operation operation,
            long paddedRows,
            int columnMask) {
        this.operation = operation;
        this.columnMask = columnMask;
        this.queue = queue;
        this.owner = owner;
        precision = operation.precision();
        rowOrder = matrix.rowOrder();
        columnOrder = matrix.columnOrder();
        long xBytes = ((long) matrix.cols() + PackedMatrix.OVERHANG)
                * operation.rowBytes(); // Padding reads the zeros at the end.
        yBytes = paddedRows * operation.rowBytes();
        long largest = Math.max(matrix.storedEntries() * operation.valueBytes(), Math.max(xBytes, yBytes));
        queue.info()
                .requireMemory(
                        largest,
                        operation.storedBytes(matrix) + xBytes + yBytes + (long) Integer.BYTES * matrix.rows());
        x = queue.buffer(xBytes, owner);
        y = queue.buffer(yBytes, owner);
        queue.clear(x, xBytes);
        queue.clear(y, yBytes);
    }

    /** Uploads a matrix, and returns the arguments that kernels with a work-item for each row take. */
    Object[] arguments(CrsMatrix crs) {
        return new Object[] {crs.rows(), indices(crs.rowStart()), columns(crs.columns()), values(crs.values()), x, y};
    }

    Object[] arguments(SellMatrix sell) {
        cl_mem values = values(sell.values(), sell.imaginary());
        return new Object[] {
            sell.rows(), indices(sell.chunkStart()), indices(sell.rowLength()), columns(sell.columns()), values, x, y
        };
    }

    cl_mem indices(int[] indices) {
        return upload(Pointer.to(indices), (long) Integer.BYTES * indices.length);
    }

    cl_mem values(double[] values) {
        Precision stored = operation.valuePrecision();
        return upload(pointerTo(stored.arrayOf(values)), (long) stored.bytes() * values.length);
    }

    cl_mem values(double[] values, ValueForm form) {
        int bytes = form.bytes(operation.valuePrecision());
        if (bytes > Short.BYTES) {
            MemorySegment reals =
                    (form == ValueForm.FLOATS ? Precision.SINGLE : operation.valuePrecision()).arrayOf(values);
            return upload(pointerTo(reals), reals.byteSize());
        }
        Heap.require((long) bytes * values.length, "the values");
        MemorySegment whole =
                MemorySegment.ofArray(new short[(int) Math.ceilDiv((long) bytes * values.length, Short.BYTES)]);
        Parallel.forRanges(values.length, (from, to) -> form.store(values, precision, whole, from, to));
        return upload(pointerTo(whole), whole.byteSize());
    }

    cl_mem columns(int[] columns) {
        IntStream folded = Arrays.stream(columns).map(column -> column & columnMask);
        return indices(columnMask == -1 ? columns : folded.toArray());
    }

    /** Uploads columns as integers of {@code bytes} bytes each. */
    cl_mem narrowColumns(int[] columns, int bytes) {
        if (bytes == Integer.BYTES) {
            return columns(columns);
        }
        Heap.require((long) bytes * columns.length, "the offsets");
        byte[] narrow = new byte[bytes == Byte.BYTES ? columns.length : 0];
        char[] wider = new char[bytes == Byte.BYTES ? 0 : columns.length];
        Parallel.forRanges(columns.length, (from, to) -> {
            for (int i = from; i < to; i++) {
                if (bytes == Byte.BYTES) {
                    narrow[i] = (byte) (columns[i] & columnMask);
                } else {
                    wider[i] = (char) (columns[i] & columnMask);
                }
            }
        });
        return upload(bytes == Byte.BYTES ? Pointer.to(narrow) : Pointer.to(wider), (long) bytes * columns.length);
    }

    /** For a complex operation, each real part followed by its imaginary one, or by 0. */
    cl_mem values(double[] real, Optional<double[]> imaginary) {
        if (!operation.complex()) {
            return values(real);
        }
        double[] pairs = new Operation(precision, true, 1).newVectors(real.length);
        double[] parts = imaginary.orElse(null);
        Arrays.setAll(pairs, i -> i % 2 == 0 ? real[i / 2] : parts == null ? 0 : parts[i / 2]);
        return values(pairs);
    }

    private static Pointer pointerTo(MemorySegment javaArray) {
        return switch (javaArray.heapBase().orElseThrow()) {
            case double[] doubles -> Pointer.to(doubles);
            case float[] floats -> Pointer.to(floats);
            case short[] shorts -> Pointer.to(shorts);
            default -> throw new UnavailableException("this precision does not run on OpenCL");
        };
    }

    private cl_mem upload(Pointer host, long bytes) {
        long start = System.nanoTime();
        cl_mem buffer = queue.buffer(bytes, owner);
        queue.write(buffer, host, bytes);
        uploadNanos += System.nanoTime() - start;
        return buffer;
    }

    double uploadSeconds() {
        return uploadNanos * 1e-9;
    }

    void setX(double[] original) {
        double[] stored = operation.newVectors(columnOrder.size());
        columnOrder.toStored(original, stored, operation.width());
        queue.write(x, pointerTo(precision.arrayOf(stored)), (long) precision.bytes() * stored.length);
    }

    void clearY() {
        queue.clear(y, yBytes);
    }

    void readY(double[] original) {
        double[] stored = operation.newVectors(rowOrder.size());
        MemorySegment read = precision.arrayOf(stored);
        queue.read(y, pointerTo(read), read.byteSize());
        precision.load(read, stored, 0, stored.length);
        rowOrder.toOriginal(stored, original, operation.width());
    }
}
