package spmvm.result;

/** A result file, and the name that tells it from the others of a report. */
public record NamedRun(String name, Document document) {}
