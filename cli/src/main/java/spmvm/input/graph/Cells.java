package spmvm.input.graph;

import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongToIntFunction;
import java.util.stream.LongStream;

/** The cells of one column in one block of lines, in the narrowest array that holds them. */
public sealed interface Cells {
    record Ints(int[] all) implements Cells {}

    record Longs(long[] all) implements Cells {}

    /** A cell that is no number is NaN. */
    record Reals(double[] all) implements Cells {}

    /** For a column of whole numbers. */
    default LongStream wholes() {
        return switch (this) {
            case Ints(int[] all) -> Arrays.stream(all).asLongStream();
            case Longs(long[] all) -> Arrays.stream(all);
            case Reals(double[] all) -> Arrays.stream(all).mapToLong(cell -> (long) cell);
        };
    }

    /** Turns ids into indices. It may overwrite the cells. */
    default int[] toIndices(LongToIntFunction indexOf) {
        if (this instanceof Ints(int[] all)) {
            for (int i = 0; i < all.length; i++) {
                all[i] = indexOf.applyAsInt(all[i]);
            }
            return all;
        }
        return wholes().mapToInt(indexOf).toArray();
    }

    default double[] toReals() {
        return this instanceof Reals(double[] all)
                ? all
                : wholes().asDoubleStream().toArray();
    }

    /** One after another, in the widest of their arrays. */
    static Cells joined(List<Cells> parts) {
        if (parts.stream().allMatch(Ints.class::isInstance)) {
            List<int[]> arrays = parts.stream().map(part -> ((Ints) part).all()).toList();
            IntBuffer all = IntBuffer.allocate(
                    arrays.stream().mapToInt(array -> array.length).sum());
            arrays.forEach(all::put);
            return new Ints(all.array());
        }
        if (parts.stream().noneMatch(Reals.class::isInstance)) {
            return new Longs(parts.stream().flatMapToLong(Cells::wholes).toArray());
        }
        List<double[]> arrays = parts.stream().map(Cells::toReals).toList();
        DoubleBuffer all = DoubleBuffer.allocate(
                arrays.stream().mapToInt(array -> array.length).sum());
        arrays.forEach(all::put);
        return new Reals(all.array());
    }
}
