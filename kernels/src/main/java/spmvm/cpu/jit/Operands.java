package spmvm.cpu.jit;

/**
 * The addresses that a loop works on. One that it has no use for is 0.
 *
 * @param starts for each item and for their end, an int that says where its entries begin
 * @param targets for each item, where in y its sums go
 * @param bases the columns from which narrow offsets count
 * @param plane the bytes between the streams of values that a loop reads side by side
 * @param scatter where the products of a mirrored triangle are added
 * @param xArray x as a Java array, for the loops that gather
 */
public record Operands(
        long starts,
        long targets,
        long bases,
        long columns,
        long values,
        long plane,
        long x,
        long y,
        long scatter,
        Object xArray) {
    public static final Operands NONE = new Operands(0, 0, 0, 0, 0, 0, 0, 0, 0, new double[0]);

    /** Names one of the addresses in a template. */
    public enum Name {
        STARTS,
        TARGETS,
        BASES,
        COLUMNS,
        VALUES,
        PLANE,
        X,
        Y,
        SCATTER
    }

    public Operands withEntries(long newStarts, long newColumns, long newValues) {
        return new Operands(newStarts, targets, bases, newColumns, newValues, plane, x, y, scatter, xArray);
    }

    public Operands withChunks(long newTargets, long newBases, long newPlane) {
        return new Operands(starts, newTargets, newBases, columns, values, newPlane, x, y, scatter, xArray);
    }

    public Operands withVectors(long newX, Object newXArray, long newY) {
        return new Operands(starts, targets, bases, columns, values, plane, newX, newY, scatter, newXArray);
    }

    public Operands withScatter(long newScatter) {
        return new Operands(starts, targets, bases, columns, values, plane, x, y, newScatter, xArray);
    }
}
