package spmvm.input.generate;

/** Random numbers that are a function of a seed and two integers. */
record Noise(long seed) {
    /** Independent numbers for another purpose. */
    Noise fork(int purpose) {
        return new Noise(bits(-1, purpose));
    }

    /** SplitMix64's finaliser over the three inputs. */
    long bits(long first, long second) {
        return mix(mix(seed + first * 0x9E3779B97F4A7C15L) + second * 0xD1B54A32D192ED03L);
    }

    private static long mix(long state) {
        long mixed = (state ^ (state >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return mixed ^ (mixed >>> 31);
    }

    /** Uniform in [0, 1). */
    double uniform(long first, long second) {
        return (bits(first, second) >>> 11) * 0x1.0p-53;
    }

    /** Uniform in [0, bound). */
    int below(int bound, long first, long second) {
        return (int) (uniform(first, second) * bound);
    }

    /** A matrix's value, uniform between −1 and 1. */
    double entry(int row, int column, boolean symmetric) {
        return 2 * (symmetric && column > row ? uniform(column, row) : uniform(row, column)) - 1;
    }
}
