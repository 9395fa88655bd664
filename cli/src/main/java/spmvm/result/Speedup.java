package spmvm.result;

import java.util.List;

/** How many times faster than a baseline a record's kernel ran, from interleaved samples. */
public record Speedup(String over, double value, List<Double> ci95) {}
