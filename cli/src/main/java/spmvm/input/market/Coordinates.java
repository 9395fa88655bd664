package spmvm.input.market;

import java.util.ArrayList;
import java.util.List;
import spmvm.input.LoadedRows;
import spmvm.input.Reading;
import spmvm.input.Shape;
import spmvm.machine.io.Text;
import spmvm.support.Heap;

/** Collects the entries of a file of another kind, which are then mirrored, sorted and summed as Matrix Market's are. */
public final class Coordinates {
    private static final int BLOCK_ENTRIES = 1 << 16;

    private final Reading file;
    private final Shape shape;
    private final List<Entries> blocks = new ArrayList<>();
    private final boolean complex;
    private final boolean keepsImaginary;
    private long count;

    public Coordinates(Reading file, Shape shape, boolean complex) {
        this.file = file;
        this.shape = shape;
        this.complex = complex;
        keepsImaginary = complex && file.imaginary();
    }

    /** The indices count from 0, and are checked against the size. */
    public void add(long row, long column, double value, double imaginary) {

        if (row < 0 || row >= shape.rows() || column < 0 || column >= shape.cols()) {
            String text = "the entry (%d,%d), counting from 1, is out of range for %d x %d";
            throw file.error(Text.format(text, row + 1, column + 1, shape.rows(), shape.cols()));
        }
        count++;
        if (blocks.isEmpty() || blocks.getLast().freeCapacity() == 0) {
            if (count > Heap.MAX_ENTRIES) {
                throw file.error(Text.format("there are more than %,d entries", Heap.MAX_ENTRIES));
            }
            Heap.require(28L * BLOCK_ENTRIES, "reading more of " + file.name());
            blocks.add(new Entries(BLOCK_ENTRIES, true, keepsImaginary));
        }
        blocks.getLast().add((int) row, (int) column, value, imaginary, 0);
    }

    /** Takes over arrays of real entries, whose indices count from 0 and have been checked. */
    public void addAll(int[] rows, int[] columns, double[] values) {
        blocks.add(new Entries(rows, columns, values));
        count += rows.length;
    }

    public LoadedRows assemble(Mirroring mirroring) {
        int rows = shape.rows();
        Header.Field field = complex ? Header.Field.COMPLEX : Header.Field.REAL;
        Header header = new Header(false, true, field, mirroring, rows, shape.cols(), count, 0, false, keepsImaginary);
        EntryStore store = new EntryStore(header, file.name(), 0, rows);
        store.segments.addAll(blocks);
        blocks.clear();
        return store.assemble(new int[] {0, rows});
    }
}
