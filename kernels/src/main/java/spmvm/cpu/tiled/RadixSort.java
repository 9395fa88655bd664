package spmvm.cpu.tiled;

import java.util.Arrays;

/** Sorts a panel's entries by column several times as fast as a comparison sort would. */
final class RadixSort {
    private static final int DIGIT_BITS = 11;
    private static final int DIGITS = 1 << DIGIT_BITS;

    private RadixSort() {}

    /** Sorts keys whose low halves already ascend, and whose high halves are below a bound. It may return another array. */
    static long[] byHighHalf(long[] keys, int bound) {
        if (keys.length < DIGITS) {
            Arrays.sort(keys);
            return keys;
        }
        long[] from = keys;
        long[] to = new long[keys.length];
        for (int shift = 0; (long) bound >> shift > 0; shift += DIGIT_BITS) {
            int[] next = new int[DIGITS + 1];
            for (long key : from) {
                next[digit(key, shift) + 1]++;
            }
            for (int digit = 0; digit < DIGITS; digit++) {
                next[digit + 1] += next[digit];
            }
            for (long key : from) {
                to[next[digit(key, shift)]++] = key;
            }
            long[] sorted = to;
            to = from;
            from = sorted;
        }
        return from;
    }

    private static int digit(long key, int shift) {
        return (int) (key >>> (Integer.SIZE + shift)) & (DIGITS - 1);
    }
}
