package spmvm.kernel;

/**
 * The code of a loop, for people to read.
 *
 * @param fileName a name for it, whose suffix tells the language
 */
public record Listing(String fileName, String text) {}
