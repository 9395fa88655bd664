package spmvm.cpu.product;

import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/**
 * An array that holds values of the matrix, and the entry that each stands for.
 *
 * @param source the values as they were converted
 */
public record PlacedValues(MemorySegment array, Supplier<double[]> source, Entries entries, Mirroring mirroring) {

    /** Goes through the values that are not padding. */
    @FunctionalInterface
    public interface Entries {
        void forEach(Visitor visitor);
    }

    /** Takes the index of a value in its array, with its stored row and column. */
    @FunctionalInterface
    public interface Visitor {
        void visit(int index, int row, int column);
    }

    /** Whether a value stands for its mirror image too. */
    public enum Mirroring {
        NONE,
        OFF_DIAGONAL,
        /** The diagonal is mirrored too, and so is stored as its half. */
        ALL;

        boolean mirrors(int row, int column) {
            return this == ALL || (this == OFF_DIAGONAL && row != column);
        }
    }
}
