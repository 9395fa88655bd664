package spmvm.input.foreign;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixReader;
import spmvm.input.market.Coordinates;
import spmvm.input.market.Mirroring;
import spmvm.io.InputException;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/** MATLAB's files up to {@code -v7}, through the MAT File Library: the collection's {@code Problem.A}, or else the one sparse variable. */
public final class MatlabReader implements MatrixReader {
    /** The library's own allocator frees native memory by means that the JDK warns of. */
    private static final BufferAllocator ON_HEAP = new BufferAllocator() {
        @Override
        public ByteBuffer allocate(int bytes) {
            Heap.require(bytes, "a MATLAB variable");
            return ByteBuffer.allocate(bytes);
        }

        @Override
        public void release(ByteBuffer buffer) {}
    };

    @Override
    public boolean recognises(String head) {
        return head.startsWith("MATLAB 5.0 MAT-file");
    }

    @Override
    public LoadedRows read(BufferedInputStream in, String name, boolean imaginary) throws IOException {
        Map<String, Sparse> found = new LinkedHashMap<>();
        MatlabVariables variables = new MatlabVariables(in, name);
        try {
            for (Optional<byte[]> next = variables.next(); next.isPresent(); next = variables.next()) {
                for (MatFile.Entry entry : Mat5.newReader(Sources.wrap(next.get()))
                        .setBufferAllocator(ON_HEAP)
                        .disableSubsystemProcessing()
                        .readMat()
                        .getEntries()) {
                    collect(entry, found);
                }
            }
            Sparse matrix = found.size() == 1 ? found.values().iterator().next() : found.get("Problem.A");
            if (matrix == null) {
                throw new InputException(name + ": the file holds "
                        + (found.isEmpty()
                                ? "no sparse variable; save sparse(A)"
                                : "several sparse variables, " + found.keySet()
                                        + "; save the one that you want by itself"));
            }
            return assemble(matrix, name, imaginary);
        } catch (InputException | UnavailableException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException damage) {
            throw new InputException(
                    name + ": the MATLAB file is cut off or corrupt ("
                            + Objects.requireNonNullElse(damage.getMessage(), "a variable is malformed") + ")",
                    damage);
        }
    }

    private static void collect(MatFile.Entry variable, Map<String, Sparse> found) {
        if (variable.getValue() instanceof Sparse sparse) {
            found.put(variable.getName(), sparse);
        } else if (variable.getValue() instanceof Struct struct && struct.getNumElements() == 1) {
            for (String field : struct.getFieldNames()) {
                if (struct.get(field) instanceof Sparse sparse) {
                    found.put(variable.getName() + "." + field, sparse);
                }
            }
        }
    }

    private static LoadedRows assemble(Sparse matrix, String name, boolean imaginary) {
        Shape shape = Shape.of(name, matrix.getNumRows(), matrix.getNumCols(), matrix.getNumNonZero());
        Coordinates entries = new Coordinates(name, matrix.isComplex(), imaginary);
        matrix.forEach((row, column, real, imaginaryPart) -> {
            if (row < 0 || row >= shape.rows() || column < 0 || column >= shape.cols()) {
                throw new InputException(name + ": the entry (" + (row + 1L) + "," + (column + 1L)
                        + ") is out of range for " + shape.rows() + " x " + shape.cols());
            }
            entries.add(row, column, real, imaginaryPart);
        });
        return entries.assemble(shape.rows(), shape.cols(), Mirroring.GENERAL);
    }
}
