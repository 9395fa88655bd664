package spmvm.packed;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import spmvm.matrix.ConvertedMatrix;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/** The storage of {@code sell-packed}: segments of chunks, each in the cheapest encodings that its content allows. */
public class PackedMatrix extends ConvertedMatrix {
    /** A chunk may read x and write y this far behind their ends. */
    public static final int OVERHANG = ChunkEntries.MAX_HEIGHT;

    /** A segment is collected in the cache, and is then written to memory once. */
    private static final int SEGMENT_ENTRIES = 1 << 19;
    /** About the cost of one gathered entry, so that work is counted as in the other formats. */
    private static final int COST_PER_WORK = 12;

    private static final double WORTH_SORTING = 1.005;

    private final PackTarget target;
    private final Optional<ColumnValues> byColumn;
    private final Supplier<PackedMatrix> repacking;
    private final int vectors;
    private final int askedHeight;

    private final List<PackedSegment> segments;
    private final int[] firstUnit;
    private final long[] costBefore;
    private final int[] firstRow;
    private final int[] splitRows;
    private final int mostParts;

    private static PackingSample chooseOrder(
            CrsMatrix source, EntryValues values, int chunkHeight, int sigma, Permute permute, PackTarget target) {
        if (chunkHeight < 1 || sigma < 1) {
            throw new IllegalArgumentException("C and sigma must be positive");
        }
        Heap.require(14L * source.nnz() + 24L * source.rows(), "sell-packed");
        int vectors = Math.min(Math.ceilDiv(chunkHeight, target.lanes()), target.mostVectors());
        ForkJoinTask<PackingSample> natural = ForkJoinTask.adapt(
                        () -> new PackingSample(source, values, ChunkOrder.natural(source, target, vectors)))
                .fork();
        if (sigma == 1) {
            return natural.join();
        }
        ChunkOrder order = RowGrouper.order(source, sigma, permute, target, vectors);
        ForkJoinTask<PackingSample> asTheyCome = ForkJoinTask.adapt(
                        () -> new PackingSample(source, values, order.leavingColumnsUnsorted()))
                .fork();
        PackingSample sorted = new PackingSample(source, values, order);
        // Sorting each row by its new columns takes a third of the time, and pays only where it makes the format
        // smaller.
        PackingSample best =
                asTheyCome.join().costPerEntry <= WORTH_SORTING * sorted.costPerEntry ? asTheyCome.join() : sorted;
        return best.costPerEntry < natural.join().costPerEntry ? best : natural.join();
    }

    private static List<PackedSegment> packSegments(CrsMatrix source, EntryValues values, PackingSample sample) {
        int chunks = sample.order.chunks();
        int count = Math.min(chunks, Math.toIntExact(Math.ceilDiv(source.workBefore(source.rows()), SEGMENT_ENTRIES)));
        PackedSegment[] segments = new PackedSegment[count];
        AtomicInteger next = new AtomicInteger();
        Parallel.forRanges(count, Runtime.getRuntime().availableProcessors(), (_, _) -> {
            ChunkPacker packer = new ChunkPacker(source, values, sample.order, sample);
            for (int segment; (segment = next.getAndIncrement()) < count; ) {
                segments[segment] = packer.pack(IntStream.range(
                        (int) ((long) chunks * segment / count), (int) (chunks * (segment + 1L) / count)));
            }
        });
        return List.of(segments);
    }

    /**
     * Throws {@link UnavailableException} if it would not fit.
     *
     * @param deferring whether the values are left in the source until a kernel writes them, so that they must stay as they are
     */
    public PackedMatrix(
            CrsMatrix source, int askedHeight, int sigma, Permute permute, PackTarget target, boolean deferring) {
        source.requireIntact();
        EntryValues own = EntryValues.of(source);
        Optional<ColumnValues> found = ColumnValues.of(source, own, target);
        EntryValues packed =
                found.map(values -> EntryValues.uniform(values.unit())).orElse(own);
        PackingSample sample = chooseOrder(source, packed, askedHeight, sigma, permute, target);
        ChunkOrder order = sample.order;
        super(source, order.rowOrder(), order.columnOrder());
        this.askedHeight = askedHeight;
        this.target = target;
        vectors = order.vectors();

        PackTarget unscaling = new PackTarget(target.style(), target.fetchCost());
        repacking = found.isEmpty()
                ? () -> this
                : () -> new PackedMatrix(source, askedHeight, sigma, permute, unscaling, deferring);
        byColumn = found.map(values -> values.inOrder(order.columnOrder()));
        segments = packSegments(source, packed, sample);
        if (!deferring) {
            segments.parallelStream()
                    .flatMap(segment -> segment.parts().stream())
                    .forEach(part -> part.values().detach());
        }
        firstRow = IntStream.concat(
                        IntStream.of(0), segments.stream().flatMapToInt(segment -> Arrays.stream(segment.unitRows())))
                .toArray();
        firstUnit = Indices.starts(segments.stream().mapToInt(segment -> segment.unitCosts().length));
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
        int firstSum = source.rows() + OVERHANG;
        for (PackedSegment segment : segments) {
            for (PackedPart part : segment.parts()) {
                for (int chunk = 0; chunk < part.targets().length; chunk++) {
                    int place = part.targets()[chunk];
                    part.targets()[chunk] = place < 0 ? firstSum - place - 1 : place;
                }
            }
            firstSum += segment.splitRows().length;
        }
    }

    public PackTarget target() {
        return target;
    }

    /** If the parts hold only the pattern, the values of the stored columns. */
    public Optional<ColumnValues> byColumn() {
        return byColumn;
    }

    /** For loops that cannot scale x. A matrix whose values go by column is packed anew. */
    public PackedMatrix withValuesInParts() {
        return repacking.get();
    }

    private long factorBytes(Precision precision) {
        return byColumn.isPresent() ? (long) cols() * precision.bytes() : 0;
    }

    /** About where the rows of a unit begin. */
    public int firstRow(int unit) {
        return firstRow[unit];
    }

    /** Where in y the partial sums of long rows begin: behind the rows that pad the last chunk. */
    public int firstPartialSum() {
        return rows() + OVERHANG;
    }

    /** For each partial sum, its row. Those of a row follow each other. */
    public int[] splitRows() {
        return splitRows.clone();
    }

    public List<PackedSegment> segments() {
        return segments;
    }

    public int firstUnit(int segment) {
        return firstUnit[segment];
    }

    public int segmentOf(int unit) {
        return Indices.countBelow(firstUnit, unit + 1) - 1;
    }

    public Stream<PackedPart> parts() {
        return segments.stream().flatMap(segment -> segment.parts().stream());
    }

    /** The width and chunk shape, and the encodings with their shares of the stored entries. */
    public String describe(String loops) {
        return describe(loops, target.lanes());
    }

    /** The same for loops whose vectors have fewer lanes than it was packed for. */
    public String describe(String loops, int lanes) {
        long total = storedEntries();
        Map<String, Long> byLabel = parts().collect(Collectors.groupingBy(
                part -> part.encoding().label(), Collectors.summingLong(PackedMatrix::storedEntries)));
        return "packed-" + loops + "x" + vectors * target.lanes() / lanes + (byColumn.isPresent() ? "-by-column" : "")
                + byLabel.entrySet().stream()
                        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                        .filter(entry -> 200 * entry.getValue() >= total)
                        .map(entry -> entry.getKey() + ":" + Math.round(100.0 * entry.getValue() / total) + "%")
                        .collect(Collectors.joining(",", "[", "]"));
    }

    /** The share of the stored entries whose elements of x are fetched one by one. */
    public double gatheredShare() {
        long gathered = parts().filter(part -> part.encoding().columns().isGathered())
                .mapToLong(PackedMatrix::storedEntries)
                .sum();
        return (double) gathered / Math.max(1, storedEntries());
    }

    public Optional<String> heightWarning() {
        int lanes = target.lanes();
        return askedHeight < lanes * vectors
                ? Optional.of("sell-packed rounds C=" + askedHeight + " up to " + lanes * vectors
                        + ", a whole number of vectors")
                : Optional.empty();
    }

    @Override
    public long storedEntries() {
        return parts().mapToLong(PackedMatrix::storedEntries).sum();
    }

    private static long storedEntries(PackedPart part) {
        return (long) part.slots() * part.encoding().height();
    }

    /** Everything that a product reads of the matrix. */
    @Override
    public long streamedBytes(Precision precision) {
        return parts().mapToLong(part -> part.storedBytes(precision)).sum() + factorBytes(precision);
    }

    @Override
    public long storedBytes(Precision precision) {
        return streamedBytes(precision)
                + Integer.BYTES
                        * (parts().mapToLong(part -> part.firstChunk().length).sum() + splitRows.length);
    }

    @Override
    public long unstoredValueBytes(Precision precision) {
        return parts().mapToLong(part -> storedEntries(part) * precision.bytes() - part.valueBytes(precision))
                        .sum()
                - factorBytes(precision);
    }

    @Override
    public void requireIntact() {
        parts().toList().parallelStream()
                .forEach(part -> part.requireIntact(cols(), rows(), firstPartialSum() + splitRows.length));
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
