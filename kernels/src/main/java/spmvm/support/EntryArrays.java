package spmvm.support;

import java.util.concurrent.ForkJoinTask;

/** The two large arrays of a format. */
public record EntryArrays(int[] columns, double[] values) {
    /** Page faults make allocation the slowest step of a conversion, and two threads take them sooner than one. */
    public static EntryArrays allocate(int entries) {
        ForkJoinTask<int[]> columns = ForkJoinTask.adapt(() -> new int[entries]).fork();
        double[] values = new double[entries];
        return new EntryArrays(columns.join(), values);
    }
}
