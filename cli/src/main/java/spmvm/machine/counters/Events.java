package spmvm.machine.counters;

/**
 * What a meter counts.
 *
 * @param name as records have it
 * @param countsWrites whether it sees lines on their way back to memory; cache misses do not
 */
public record Events(String name, boolean countsWrites) {}
