package spmvm.input.generate;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.Consumer;
import spmvm.input.MatrixSource;
import spmvm.support.Sizes;

/** A fixed handful of generators, from stencils to graphs, each sized to run from this machine's memory. */
public final class StandardSuite {
    public static final String PREFIX = "suite:";
    public static final String SPEC = PREFIX + "standard";

    private static final int BYTES_PER_ENTRY = 12;
    /** Even a format that stores half of the bytes is then three times as large as the cache. */
    private static final int TIMES_THE_CACHE = 6;

    private static final long FEWEST_BYTES = 192L << 20;
    /** Beside CRS there must be room for a padded format, the threads' copy of it, and the baselines. */
    private static final int TIMES_IN_MEMORY = 10;
    /** A format with as much padding again still has few enough entries for an array. */
    private static final long MOST_ENTRIES = 800_000_000;

    /** A generator whose matrix has about {@code entriesEach} entries for each of its n^dimensions nodes. */
    private record Member(Generator generator, int dimensions, double entriesEach) {
        GeneratedMatrix sizedFor(long entries) {
            // Two digits let machines that are nearly alike get the very same matrices.
            BigDecimal n = BigDecimal.valueOf(Math.pow(entries / entriesEach, 1.0 / dimensions))
                    .round(new MathContext(2));
            return new GeneratedMatrix(GeneratedMatrix.PREFIX + generator + ":n=" + n.longValue());
        }
    }

    private static final List<Member> MEMBERS = List.of(
            new Member(Generator.STENCIL7, 3, 7),
            new Member(Generator.STENCIL27, 3, 27),
            new Member(Generator.FEM, 3, 180),
            new Member(Generator.MESH, 3, 15),
            new Member(Generator.BAND, 1, 8),
            new Member(Generator.POWERLAW, 1, 10));

    private StandardSuite() {}

    /** It warns if the memory is too small for matrices that lie well beyond the caches. */
    public static List<MatrixSource> sizedFor(long cacheBytes, long memoryBytes, Consumer<String> warn) {
        long bytes = Math.min(
                Math.max(FEWEST_BYTES, TIMES_THE_CACHE * cacheBytes),
                Math.min(memoryBytes / TIMES_IN_MEMORY, BYTES_PER_ENTRY * MOST_ENTRIES));
        if (2 * bytes < TIMES_THE_CACHE * cacheBytes) {
            warn.accept(SPEC + ": there is room only for matrices of " + Sizes.format(bytes) + ", so the cache of "
                    + Sizes.format(cacheBytes) + " holds a part of them");
        }
        return MEMBERS.stream()
                .<MatrixSource>map(member -> member.sizedFor(bytes / BYTES_PER_ENTRY))
                .toList();
    }
}
