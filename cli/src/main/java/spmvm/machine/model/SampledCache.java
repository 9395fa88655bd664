package spmvm.machine.model;

import spmvm.kernel.Operation;
import spmvm.matrix.MemoryAccesses;

/**
 * A 16-way LRU cache of which only one set in 2^shift is simulated. Of each run of 2^shift lines, exactly one falls into
 * those sets. A hash picks which, as in a real last-level cache, so that strided accesses are sampled fairly.
 */
final class SampledCache implements MemoryAccesses {
    static final int LINE_BYTES = 64;
    static final int WAYS = 16;

    private static final int X = -1;
    private static final int Y = -2;

    private final int valueBytes;
    private final int rowBytes;
    private final int shift;
    private final int mask;
    private final int sets;
    /** Each set's tags, the most recently used first. 0 is an empty way. */
    private final long[] tags;

    private long sampledXMisses;

    SampledCache(long cacheBytes, int shift, Operation operation) {
        valueBytes = operation.valueBytes();
        rowBytes = operation.rowBytes();
        this.shift = shift;

        mask = (1 << shift) - 1;
        sets = (int) Math.max(1, Math.round((double) cacheBytes / LINE_BYTES / WAYS / (1 << shift)));
        tags = new long[sets * WAYS];
    }

    /** The lines of x that the whole cache is estimated to have loaded. */
    long xLinesLoaded() {
        return sampledXMisses << shift;
    }

    private int sampledLine(int run) {
        return (run << shift) | (((run * 0x9E3779B1) >>> 16) & mask);
    }

    @Override
    public int valueBytes() {
        return valueBytes;
    }

    @Override
    public void stream(int array, int elementBytes, long first, int count) {
        if (count == 0) {
            return;
        }
        int firstLine = (int) (first * elementBytes / LINE_BYTES);
        int lastLine = (int) (((first + count) * elementBytes - 1) / LINE_BYTES);
        for (int run = firstLine >> shift; run <= lastLine >> shift; run++) {
            int line = sampledLine(run);
            if (line >= firstLine && line <= lastLine) {
                touch(array, run);
            }
        }
    }

    @Override
    public void gatherX(int[] columns, int first, int count) {
        for (int i = first; i < first + count; i++) {
            long start = (long) columns[i] * rowBytes;
            for (int line = (int) (start / LINE_BYTES); (long) line * LINE_BYTES < start + rowBytes; line++) {
                if (line == sampledLine(line >> shift)) {
                    touch(X, line >> shift);
                }
            }
        }
    }

    @Override
    public void readX(int first, int count) {
        stream(X, rowBytes, first, count);
    }

    @Override
    public void updateY(int first, int count) {
        stream(Y, rowBytes, first, count);
    }

    private void touch(int array, int run) {
        int space = array - Y + 1;
        long tag = ((long) space << 32) | run;
        int set = (run + space * 7919) % sets * WAYS;
        long displaced = tag;
        for (int way = set; way < set + WAYS; way++) {
            long resident = tags[way];
            tags[way] = displaced;
            if (resident == tag) {
                return;
            }
            displaced = resident;
        }
        if (array == X) {
            sampledXMisses++;
        }
    }
}
