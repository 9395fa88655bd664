package spmvm.cpu;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.Permutation;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Heap;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/**
 * SELL-C-σ with each chunk in the cheapest lossless encodings that its content allows. It is made for one vector width,
 * and runs on the CPU back end in double precision.
 *
 * <p>Its chunks are whole vectors: C is rounded up to that, and a chunk of more than four is cut into chunks of four.
 * Rows stay unsorted where a sample shows that to be cheaper, as it is for stencils.
 */
public final class PackedSellMatrix implements SparseMatrix {
    private static final int SEGMENT_ENTRIES = 1 << 21;
    /** About the cost of one gathered entry, so that work is counted as in the other formats. */
    private static final int COST_PER_WORK = 12;

    private final int nnz;
    private final int lanes;
    private final int vectors;
    private final int askedHeight;
    private final Permutation rowOrder;
    private final Permutation columnOrder;
    private final List<PackedSegment> segments;
    private final int[] firstUnit;
    private final long[] costBefore;
    private final int[] splitRows;
    private final int mostParts;

    /** For the widest vectors of this machine, and permuted on both sides if the matrix is square. */
    public static PackedSellMatrix of(CrsMatrix source, int chunkHeight, int sigma) {
        return of(source, chunkHeight, sigma, Permute.BOTH, Variant.AUTO);
    }

    /** For the vectors of a CPU variant. Throws {@link UnavailableException} without vectors, or if it would not fit. */
    public static PackedSellMatrix of(CrsMatrix source, int chunkHeight, int sigma, Permute permute, Variant variant) {
        if (chunkHeight < 1 || sigma < 1) {
            throw new IllegalArgumentException("C and sigma must be positive");
        }
        VectorHardware hardware = VectorHardware.detect();
        int lanes = hardware.bitsFor(variant) / Double.SIZE;
        if (lanes == 0) {
            throw new UnavailableException(
                    "sell-packed needs vectors: " + hardware.obstacle().orElse("it has no scalar kernel"));
        }
        Heap.require(14L * source.nnz() + 24L * source.rows(), "sell-packed");
        int vectors = Math.min(Math.ceilDiv(chunkHeight, lanes), LoopShape.MAX_ACCUMULATORS);
        PackingTrial best = PackingTrial.of(source, ChunkOrder.natural(source, lanes, vectors));
        if (sigma > 1) {
            PackingTrial sorted = PackingTrial.of(source, RowGrouper.order(source, sigma, permute, lanes, vectors));
            best = sorted.costPerEntry() < best.costPerEntry() ? sorted : best;
        }
        return new PackedSellMatrix(source, chunkHeight, best.order(), packSegments(source, best));
    }

    private static List<PackedSegment> packSegments(CrsMatrix source, PackingTrial trial) {
        int chunks = trial.order().chunks();
        int count = Math.min(chunks, Math.toIntExact(Math.ceilDiv(source.workBefore(source.rows()), SEGMENT_ENTRIES)));
        PackedSegment[] segments = new PackedSegment[count];
        AtomicInteger next = new AtomicInteger();
        Parallel.forRanges(count, Runtime.getRuntime().availableProcessors(), (_, _) -> {
            ChunkPacker packer = new ChunkPacker(source, trial.order(), trial::allows);
            for (int segment; (segment = next.getAndIncrement()) < count; ) {
                segments[segment] = packer.pack(IntStream.range(
                        (int) ((long) chunks * segment / count), (int) (chunks * (segment + 1L) / count)));
            }
        });
        return List.of(segments);
    }

    private PackedSellMatrix(CrsMatrix source, int askedHeight, ChunkOrder order, List<PackedSegment> segments) {
        nnz = source.nnz();
        this.askedHeight = askedHeight;
        lanes = order.lanes();
        vectors = order.vectors();
        rowOrder = order.rowOrder();
        columnOrder = order.columnOrder();
        this.segments = segments;
        firstUnit = IntStream.concat(IntStream.of(0), segments.stream().mapToInt(segment -> segment.unitCosts().length))
                .toArray();
        Arrays.parallelPrefix(firstUnit, Integer::sum);
        costBefore = LongStream.concat(
                        LongStream.of(0),
                        segments.stream().flatMapToLong(segment -> Arrays.stream(segment.unitCosts())))
                .toArray();
        Arrays.parallelPrefix(costBefore, Long::sum);
        splitRows = segments.stream()
                .flatMapToInt(segment -> Arrays.stream(segment.splitRows()))
                .toArray();
        mostParts = segments.stream()
                .mapToInt(segment -> segment.parts().size())
                .max()
                .orElse(0);
        int firstSum = firstPartialSum();
        for (PackedSegment segment : segments) {
            for (PackedPart part : segment.parts()) {
                for (int chunk = 0; chunk < part.targets().length; chunk++) {
                    int target = part.targets()[chunk];
                    part.targets()[chunk] = target < 0 ? firstSum - target - 1 : target;
                }
            }
            firstSum += segment.splitRows().length;
        }
    }

    /** Where in y the partial sums of long rows begin: behind the rows that pad the last chunk. */
    int firstPartialSum() {
        return Alignment.DOUBLES + rows() + ChunkEntries.MAX_HEIGHT;
    }

    int[] splitRows() {
        return splitRows;
    }

    List<PackedSegment> segments() {
        return segments;
    }

    int firstUnit(int segment) {
        return firstUnit[segment];
    }

    int segmentOf(int unit) {
        int found = Arrays.binarySearch(firstUnit, unit);
        return found >= 0 ? found : -found - 2;
    }

    Stream<PackedPart> parts() {
        return segments.stream().flatMap(segment -> segment.parts().stream());
    }

    int bits() {
        return lanes * Double.SIZE;
    }

    /** The width and chunk shape, and the encodings with their shares of the stored entries. */
    String describe() {
        long total = storedEntries();
        Map<String, Long> byLabel = parts().collect(Collectors.groupingBy(
                part -> part.encoding().label(), Collectors.summingLong(PackedSellMatrix::storedEntries)));
        return "packed-" + bits() + "x" + vectors
                + byLabel.entrySet().stream()
                        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                        .filter(entry -> 200 * entry.getValue() >= total)
                        .map(entry -> entry.getKey() + ":" + Math.round(100.0 * entry.getValue() / total) + "%")
                        .collect(Collectors.joining(",", "[", "]"));
    }

    Optional<String> heightWarning() {
        return askedHeight < lanes * vectors
                ? Optional.of("sell-packed rounds C=" + askedHeight + " up to " + lanes * vectors
                        + ", a whole number of vectors")
                : Optional.empty();
    }

    @Override
    public int rows() {
        return rowOrder.size();
    }

    @Override
    public int cols() {
        return columnOrder.size();
    }

    @Override
    public int nnz() {
        return nnz;
    }

    @Override
    public Permutation rowOrder() {
        return rowOrder;
    }

    @Override
    public Permutation columnOrder() {
        return columnOrder;
    }

    @Override
    public long storedEntries() {
        return parts().mapToLong(PackedSellMatrix::storedEntries).sum();
    }

    private static long storedEntries(PackedPart part) {
        return (long) part.slots() * part.encoding().height();
    }

    /** Everything that a product reads of the matrix. */
    @Override
    public long streamedBytes(Precision precision) {
        return parts().mapToLong(PackedPart::storedBytes).sum();
    }

    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision)
                + Integer.BYTES
                        * (parts().mapToLong(part -> part.firstChunk().length).sum() + splitRows.length);
    }

    @Override
    public int units() {
        return costBefore.length - 1;
    }

    @Override
    public long workBefore(int unit) {
        return costBefore[unit] / COST_PER_WORK;
    }

    @Override
    public void replay(int from, int to, MemoryAccesses accesses) {

        for (int segment = segmentOf(from); segment < segments.size() && firstUnit[segment] < to; segment++) {
            int first = Math.max(from, firstUnit[segment]) - firstUnit[segment];
            int end = Math.min(to, firstUnit[segment + 1]) - firstUnit[segment];
            int array = segment * mostParts * PackedPart.ARRAYS;
            for (PackedPart part : segments.get(segment).parts()) {
                part.replay(part.firstChunk()[first], part.firstChunk()[end], array, accesses);
                array += PackedPart.ARRAYS;
            }
        }
    }
}
