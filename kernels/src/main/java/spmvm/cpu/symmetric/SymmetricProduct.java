package spmvm.cpu.symmetric;

import static java.lang.foreign.ValueLayout.JAVA_CHAR;

import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.product.FillerGuard;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Site;
import spmvm.cpu.product.TouchLoop;
import spmvm.cpu.product.Vectors;
import spmvm.cpu.team.Phase;
import spmvm.kernel.Warning;
import spmvm.support.Heap;
import spmvm.support.UnavailableException;

/**
 * Multiplies a symmetric matrix without races. Each thread has a fixed share of the rows. A unit whose mirror image
 * reaches into an earlier share adds that image to a buffer of the thread's own. In a second phase, each thread adds
 * what the buffers hold for its rows.
 */
final class SymmetricProduct implements Product {
    private static final int[] NO_SCRATCH = {};

    /** The diagonals run over about so many rows at a time: long streams, whose part of y stays in a near cache. */
    private static final int ROWS_PER_PASS = 16_384;

    private final SymmetricMatrix matrix;
    private final Site site;
    private final Loop touch = TouchLoop.compiled();
    private final Operands ownX;
    private final Operands ownY;
    private final int[][] scratch;
    private final LoopStyle style;
    private final BlockLoop blockTemplate;
    private final Vectors.Spacing spacing;
    private final Vectors vectors;
    private final FillerGuard guard;
    private final DiagonalPasses diagonals;
    private final Loop blockLoop;
    private final Operands direct;
    private final BitSet buffered = new BitSet();
    private final List<Buffer> buffers;
    private final List<Phase> phases;

    /** A thread's stand-in for the part of y that belongs to units {@code [from, to)}. */
    private record Buffer(int from, int to, Operands operands) {}

    SymmetricProduct(SymmetricMatrix matrix, Site site) {
        this.matrix = matrix;
        this.site = site;
        style = site.styleWithoutGathers();
        guard = new FillerGuard("sell-symmetric", style.precision());
        blockTemplate = BlockLoop.of(style, matrix.blocks);
        int margin = Math.ceilDiv(matrix.diagonals.reach(), SymmetricMatrix.WINDOW_STEP) * SymmetricMatrix.WINDOW_STEP;
        spacing = new Vectors.Spacing(margin, matrix.blocks.size, blockTemplate.stride());
        if ((long) matrix.firstBlockRow(matrix.units()) * spacing.stride() + 2L * margin > Heap.MAX_ENTRIES) {
            throw new UnavailableException("sell-symmetric cannot index so many rows");
        }
        MemorySegment y = site.zeros(
                margin + places(matrix.units()) + margin + Vectors.SLACK, site.inOrder(unit -> margin + places(unit)));
        vectors = new Vectors(site, matrix, style, y, spacing);
        Operands whole = vectors.operands();
        long marginBytes = (long) margin * style.valueBytes();
        diagonals = new DiagonalPasses(
                matrix, site, style, whole.withVectors(whole.x(), whole.xArray(), whole.y() + marginBytes), margin);
        direct = placeBlocks(whole.withVectors(whole.x() + marginBytes, whole.xArray(), whole.y() + marginBytes))
                .withScatter(whole.y() + marginBytes);
        blockLoop = matrix.blocks.chunks() == 0 ? (_, _, _, _) -> {} : Loops.trained(blockTemplate);
        ownX = direct.withEntries(0, 0, direct.x());
        ownY = direct.withEntries(0, 0, direct.y());
        scratch = new int[site.threads()][Loop.SCRATCH_INTS];
        buffers = IntStream.range(0, site.threads()).mapToObj(this::placeBuffer).toList();
        if (buffered.isEmpty()) {
            phases = List.of(this::multiply);
        } else {
            Loop drain = Loops.trained(new DrainLoop(style));
            phases = List.of(this::multiply, member -> drainBuffers(member, drain));
        }
    }

    /** The places of y before a unit, without the margin. */
    private int places(int unit) {
        return matrix.firstBlockRow(unit) * spacing.stride();
    }

    private Operands placeBlocks(Operands common) {
        BlockRows blocks = matrix.blocks;
        IntFunction<Ownership> perChunk = count -> site.inOrder(unit -> blocks.firstChunk[unit] * count);
        IntFunction<Ownership> perBlock =
                count -> site.inOrder(unit -> blocks.firstSlot[blocks.firstChunk[unit]] * blocks.height * count);
        long offsets = blocks.offsetBytes == Integer.BYTES
                ? site.ints(blocks.offsets, perBlock.apply(1))
                : site.reserve(blocks.offsets.length, Character.BYTES, perBlock.apply(1), (array, from, to) -> {
                            for (int block = from; block < to; block++) {
                                array.setAtIndex(JAVA_CHAR, block, (char) blocks.offsets[block]);
                            }
                        })
                        .address();
        return common.withEntries(
                        site.ints(blocks.firstSlot, perChunk.apply(1)),
                        offsets,
                        site.values(blocks.values, perBlock.apply(blocks.size * blocks.size)))
                .withChunks(
                        site.ints(blocks.targets, perChunk.apply(blocks.height)),
                        site.ints(blocks.bases, perChunk.apply(1)),
                        0);
    }

    private Buffer placeBuffer(int member) {
        int first = site.firstUnit(member);
        int from = first;
        int to = first;
        for (int unit = first; unit < site.firstUnit(member + 1); unit++) {
            int lowest = matrix.lowestUnit(unit);
            if (lowest < first) {
                buffered.set(unit);
                from = Math.min(from, lowest);
                to = unit + 1;
            }
        }
        MemorySegment sums = site.zeros(places(to) - places(from), site.ofMember(member));
        return new Buffer(from, to, direct.withScatter(sums.address() - (long) places(from) * style.valueBytes()));
    }

    private void multiply(int member) {
        if (guard.needsCare()) {
            if (member == 0) {
                multiplyCarefully();
            }
            return;
        }
        int[] firstChunk = matrix.blocks.firstChunk;
        int unitsPerPass = Math.max(1, ROWS_PER_PASS / Math.max(1, matrix.firstBlockRow(1)));
        for (int unit = site.firstUnit(member), end = site.firstUnit(member + 1), passEnd = unit; unit < end; unit++) {
            if (unit == passEnd) {
                passEnd = Math.min(end, unit + unitsPerPass);
                diagonals.multiply(member, places(unit), places(passEnd));
            }
            if (firstChunk[unit] < firstChunk[unit + 1]) {
                touchOwnRows(unit, scratch[member]);
                blockLoop.multiply(
                        buffered.get(unit) ? buffers.get(member).operands() : direct,
                        firstChunk[unit],
                        firstChunk[unit + 1],
                        NO_SCRATCH);
            }
        }
    }

    /** A window's rows come in the order of their lengths, which no prefetcher can follow. */
    private void touchOwnRows(int unit, int[] ownScratch) {
        int placesPerLine = TouchLoop.LINE_BYTES / style.valueBytes();
        int end = Math.min(places(unit + 1), spacing.placeOf(matrix.rows()) - spacing.margin()) / placesPerLine;
        touch.multiply(ownX, places(unit) / placesPerLine, end, ownScratch);
        touch.multiply(ownY, places(unit) / placesPerLine, end, ownScratch);
    }

    private void drainBuffers(int member, Loop drain) {
        for (int owner = member; owner < buffers.size(); owner++) {
            Buffer buffer = buffers.get(owner);
            int from = Math.max(buffer.from(), site.firstUnit(member));
            int to = Math.min(buffer.to(), site.firstUnit(member + 1));
            if (from < to) {
                drain.multiply(
                        buffer.operands(), places(from) / DrainLoop.PLACES, places(to) / DrainLoop.PLACES, NO_SCRATCH);
            }
        }
    }

    /** Skips the filler. */
    private void multiplyCarefully() {
        for (Diagonals.Term term : matrix.diagonals.terms()) {
            for (int row = 0; row < matrix.rows(); row++) {
                addUnlessFiller(row, matrix.diagonals.values[term.value() + row], row + term.column());
            }
        }
        int size = matrix.blocks.size;
        matrix.blocks.forEachBlock(0, matrix.units(), (block, blockRow, blockColumn) -> {
            for (int i = 0; i < size * size; i++) {
                double value = matrix.blocks.values[block * size * size + i];
                addUnlessFiller(blockRow * size + i / size, value, blockColumn * size + i % size);
                addUnlessFiller(blockColumn * size + i % size, value, blockRow * size + i / size);
            }
        });
    }

    private void addUnlessFiller(int row, double value, int column) {
        if (!FillerGuard.isFiller(value)) {
            vectors.addProduct(spacing.placeOf(row), value, spacing.placeOf(column));
        }
    }

    @Override
    public String name() {
        int whole = matrix.diagonals.distances.length;
        int size = matrix.blocks.size;
        String parts = Stream.of(
                        whole == 0 ? "" : whole + " diagonals",
                        matrix.blocks.chunks() == 0 ? "" : size + "x" + size + " blocks")
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(",", "[", "]"));
        LoopStyle widest = whole > 0 ? style : blockTemplate.style();
        return "symmetric-" + (widest.isScalar() ? "scalar" : widest.bits()) + parts.replace(' ', '-');
    }

    @Override
    public Vectors vectors() {
        return vectors;
    }

    @Override
    public List<Phase> phases() {
        return phases;
    }

    @Override
    public void inspectX(double[] x) {
        guard.inspect(x);
    }

    @Override
    public List<Warning> warnings() {
        return guard.warnings();
    }

    /** Moves groups {@code [from, to)} of places from the scatter operand into y. */
    private record DrainLoop(LoopStyle style) implements Template {
        static final int PLACES = 16;

        @Override
        public void write(Code code) {
            Lanes lanes = new Lanes(code, style);
            Word y = code.operand(Operands.Name.Y);
            Word buffer = code.operand(Operands.Name.SCATTER);
            long groupBytes = (long) PLACES * style.valueBytes();
            code.forEach(code.from(), code.to(), 1, group -> {
                for (long along = 0; along < groupBytes; along += lanes.bytes()) {
                    lanes.addTo(
                            y.element(group, groupBytes).plus(along),
                            lanes.load(buffer.element(group, groupBytes).plus(along)));
                    lanes.store(buffer.element(group, groupBytes).plus(along), lanes.zero());
                }
            });
        }
    }
}
