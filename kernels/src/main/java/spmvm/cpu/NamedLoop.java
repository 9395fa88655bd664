package spmvm.cpu;

/** A loop, with the name by which records tell what ran. */
record NamedLoop(String name, RangeLoop loop) {}
