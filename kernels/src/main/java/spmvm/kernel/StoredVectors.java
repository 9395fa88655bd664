package spmvm.kernel;

import java.lang.foreign.MemorySegment;
import java.util.function.IntToLongFunction;

/**
 * A kernel's own x and y, on which a solver can work between products with no copy and no permutation. They hold
 * doubles or floats, as the kernel's precision says, and end with the kernel.
 *
 * <p>Some formats leave gaps between the elements. A gap is 0, and must stay so. If the matrix is square and permuted on
 * both sides, x and y have the same length and order, so a solver can run over all their elements, gaps included.
 *
 * <p>x must be finite, since some formats multiply it by the zeros that they are padded with.
 *
 * @param placeInX where the row of X for an original column begins, in elements
 * @param placeInY the same for an original row
 */
public record StoredVectors(MemorySegment x, MemorySegment y, IntToLongFunction placeInX, IntToLongFunction placeInY) {}
