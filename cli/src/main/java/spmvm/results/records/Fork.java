package spmvm.results.records;

import java.util.List;

/** What one of several processes measured for a configuration. */
public record Fork(double gflops, List<Speedup> speedups) {}
