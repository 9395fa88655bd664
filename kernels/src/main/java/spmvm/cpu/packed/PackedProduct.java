package spmvm.cpu.packed;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Template;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.product.GhostLoop;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.Choices;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.matrix.Precision;
import spmvm.packed.ColumnValues;
import spmvm.packed.Encoding;
import spmvm.packed.PackTarget;
import spmvm.packed.PackedMatrix;
import spmvm.packed.PackedPart;
import spmvm.packed.ValueForm;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** Multiplies a packed matrix: over a range of units, each encoding's loop runs on its own chunks in turn. */
public final class PackedProduct implements Product {
    /** Adding more partial sums than this takes longer than a further barrier. */
    private static final int MOST_SUMS_FOR_ONE_THREAD = 256;

    private final PackedMatrix matrix;
    private final LoopStyle style;
    private final Vectors vectors;
    private final PaddingGuard guard;
    private final Operation operation;

    private final Placement placement;
    private final int[] splitRows;
    private final Arguments partialSums;

    /** The phase that scales x, if the values go by column. */
    private final List<Plan.Phase> scaling;

    /** For each segment, the arguments of each of its parts. */
    private final List<List<Arguments>> arguments;

    /** Throws {@link UnavailableException} if the matrix was packed for vectors that the options rule out. */
    public static Product place(PackedMatrix matrix, Placement placement) {
        KernelOptions options = placement.options();
        if (options.get(KernelOptions.CHANGING_VALUES) && !matrix.target().changingValues()) {
            throw new UnavailableException(
                    "this matrix was packed for its present values; pack it with the kernel's options");
        }
        LoopStyle packedFor = matrix.target().style();
        placement.note(Choices.FETCH_COST, matrix.target().fetchCost());
        placement.noteAccess(packedFor);
        if (options.vectors() > 1) {
            return new PackedProduct(matrix, placement.styleWithoutGathers(), placement);
        }
        XAccess access = switch (options.variant()) {
            case GATHER -> XAccess.GATHER;
            case LOADS -> XAccess.LOADS;
            default -> packedFor.access();
        };
        int bits = packedFor.lanes() * options.precision().bytes() * Byte.SIZE;
        LoopStyle style = LoopStyle.of(options.precision(), bits, access).forColumns(matrix.cols());
        PackTarget runOn = new PackTarget(style, matrix.target().fetchCost());
        boolean readable =
                matrix.parts().allMatch(part -> runOn.reads(part.encoding().columns()));
        LoopStyle widest = options.variant() == Variant.AUTO ? packedFor : placement.styleWithoutGathers();
        if (!readable || bits > widest.bits() || bits < LoopStyle.NARROWEST_BITS) {
            throw new UnavailableException("this matrix was packed for " + packedFor.bits() + "-bit vectors in "
                    + packedFor.precision() + " precision, filled by " + packedFor.access());
        }
        return new PackedProduct(matrix, style, placement);
    }

    private PackedProduct(PackedMatrix matrix, LoopStyle style, Placement placement) {
        this.matrix = matrix;
        this.style = style;
        this.placement = placement;
        operation = placement.operation();
        splitRows = matrix.splitRows();
        int yLength = matrix.firstPartialSum() + splitRows.length;
        int xLength = matrix.cols() + PackedMatrix.OVERHANG;
        MemorySegment x = placement.newX(style, xLength);
        MemorySegment unscaled = matrix.byColumn().isPresent() ? placement.sharedZeros(xLength) : x;
        vectors = new Vectors(
                placement,
                unscaled,
                placement.zeros(yLength, placement.inOrder(matrix::firstRow)),
                Vectors.Spacing.DENSE);
        vectors.readInPlaceOfX(x);
        scaling = matrix.byColumn().map(values -> scaling(values, unscaled, x)).stream()
                .toList();
        arguments = IntStream.range(0, matrix.segments().size())
                .mapToObj(segment -> matrix.segments().get(segment).parts().stream()
                        .map(part -> place(part, matrix.firstUnit(segment)))
                        .toList())
                .toList();
        Arguments.Argument y = vectors.arguments().get(Operand.Y);
        partialSums = vectors.arguments()
                .with(GhostLoop.RUNS, placement.ints(splitRows, placement.ofUnit(0)))
                .with(GhostLoop.GHOSTS, y.plus((long) matrix.firstPartialSum() * operation.rowBytes()));
        guard = new PaddingGuard("sell-packed", style.precision());
    }

    private Plan.Phase scaling(ColumnValues values, MemorySegment unscaled, MemorySegment scaled) {
        LoopStyle inOrder = LoopStyle.withoutGathers(style.precision(), operation.isPlain() ? style.bits() : 0)
                .withAtMostBits(LoopStyle.HARMLESS_BITS)
                .wideningValues(operation.mixed());
        int lanes = inOrder.lanes();
        // The last vector reaches into the zeros behind x.
        Arguments arguments = Arguments.NONE
                .with(PartOperands.FACTORS, placement.reals(values.factors(), lanes, placement.spread(matrix.cols())))
                .with(ScaleLoop.UNSCALED, unscaled)
                .with(ScaleLoop.SCALED, scaled);
        Units items = Units.of(
                scaled.isNative()
                        ? new ScaleLoop(inOrder, operation.width())
                        : new ScaleLoop.IntoArray(operation, lanes),
                arguments);
        long count = Math.ceilDiv(matrix.cols(), lanes);
        int threads = placement.threads();
        return Plan.Phase.onEach(
                threads,
                thread -> items.calls((int) (count * thread / threads), (int) (count * (thread + 1) / threads)));
    }

    private Arguments place(PackedPart part, int firstUnit) {
        Encoding encoding = part.encoding();
        IntUnaryOperator chunkOf =
                unit -> part.firstChunk()[Math.clamp((long) unit - firstUnit, 0, part.firstChunk().length - 1)];
        IntUnaryOperator slotOf = chunkOf.andThen(chunk -> part.slotStart()[chunk]);
        IntFunction<Ownership> perSlot = count ->
                (from, to, elements) -> elements.run(slotOf.applyAsInt(from) * count, slotOf.applyAsInt(to) * count);
        Ownership chunks = (from, to, elements) -> elements.run(chunkOf.applyAsInt(from), chunkOf.applyAsInt(to));
        Ownership starts =
                (from, to, elements) -> elements.run(chunkOf.applyAsInt(from) + 1, chunkOf.applyAsInt(to) + 1);
        int perPlane = encoding.valuesPerPlane();
        Ownership values = (from, to, elements) -> {
            for (int plane = 0; plane < encoding.planes(); plane++) {
                elements.run(
                        (plane * part.slots() + slotOf.applyAsInt(from)) * perPlane,
                        (plane * part.slots() + slotOf.applyAsInt(to)) * perPlane);
            }
        };
        Ownership offsets = perSlot.apply(encoding.offsetsPerSlot());
        MemorySegment columns = switch (encoding.columns()) {
            case UNIT_STRIDE -> MemorySegment.NULL;
            case WINDOW, BYTE_OFFSETS -> placement.indices(MemorySegment.ofArray(part.bytes()), Byte.BYTES, offsets);
            case SHORT_OFFSETS ->
                placement.indices(MemorySegment.ofArray(placement.folded(part.chars())), Character.BYTES, offsets);
            case INDICES -> placement.columns(part.ints(), style, offsets);
        };
        Precision full = operation.valuePrecision();
        ValueForm form = encoding.values();
        // The Vector API loads at least a long, also for the two narrow values of the narrowest vector.
        int slack = Math.max(0, Long.BYTES - 2 * form.bytes(full));
        MemorySegment stored = placement.reserve(
                part.values().length(), form.bytes(full), slack, values, form.writing(part.values(), full));
        placement.register(new PlacedValues(
                stored, part.values()::toArray, visitor -> visitEntries(part, visitor), PlacedValues.Mirroring.NONE));
        int each = encoding.factorsPerChunk();
        Ownership factors =
                (from, to, elements) -> elements.run(chunkOf.applyAsInt(from) * each, chunkOf.applyAsInt(to) * each);
        return vectors.arguments()
                .with(Operand.FIRST_SLOT, placement.ints(part.slotStart(), starts))
                .with(PartOperands.offsets(encoding), columns)
                .with(PartOperands.values(encoding), stored)
                .with(PartOperands.FACTORS, placement.reals(part.factors(), 0, factors))
                .with(PartOperands.TARGETS, placement.ints(part.targets(), chunks))
                .with(
                        PartOperands.BASES,
                        placement.indices(
                                MemorySegment.ofArray(placement.folded(part.bases())),
                                Integer.BYTES,
                                perSlot.apply(encoding.basesPerSlot())))
                .withCount(PartOperands.PLANE, (long) part.slots() * perPlane);
    }

    @Override
    public Units units(LoopStyle chosen) {
        Function<Encoding, Template> loop = encoding -> operation.isPlain()
                ? new PackedLoop(chosen, encoding)
                : new PackedWideLoop(chosen, encoding, operation);
        return (fromUnit, toUnit) -> {
            List<Plan.Call> calls = new ArrayList<>();
            for (int segment = matrix.segmentOf(fromUnit);
                    segment < arguments.size() && matrix.firstUnit(segment) < toUnit;
                    segment++) {
                int first = Math.max(0, fromUnit - matrix.firstUnit(segment));
                int end = Math.min(toUnit, matrix.firstUnit(segment + 1)) - matrix.firstUnit(segment);
                List<PackedPart> parts = matrix.segments().get(segment).parts();
                for (int i = 0; i < parts.size(); i++) {
                    int[] firstChunk = parts.get(i).firstChunk();
                    calls.add(new Plan.Call(
                            loop.apply(parts.get(i).encoding()),
                            arguments.get(segment).get(i),
                            firstChunk[first],
                            firstChunk[end]));
                }
            }
            return calls;
        };
    }

    @Override
    public Plan completing(Plan.Phase multiplying) {
        return new Plan(Lists.concat(scaling, withPartialSums(multiplying)));
    }

    @Override
    public double factorOf(int column) {
        return matrix.byColumn().isPresent() ? matrix.byColumn().get().factors()[column] : 1;
    }

    /** The pieces of long rows have sums of their own, which are added to their rows at the end. */
    private List<Plan.Phase> withPartialSums(Plan.Phase multiplying) {
        Units adding = Units.of(GhostLoop.of(placement.styleWithoutGathers(), operation.width(), true), partialSums);
        if (splitRows.length <= MOST_SUMS_FOR_ONE_THREAD) {
            return List.of(multiplying.concludedBy(adding.calls(0, splitRows.length)));
        }
        int threads = placement.threads();
        IntUnaryOperator firstSum = thread -> firstSumOfRow(splitRows.length * (long) thread / threads);
        return List.of(
                multiplying,
                Plan.Phase.onEach(
                        threads, thread -> adding.calls(firstSum.applyAsInt(thread), firstSum.applyAsInt(thread + 1))));
    }

    private void visitEntries(PackedPart part, PlacedValues.Visitor visitor) {
        Encoding encoding = part.encoding();
        double[] values = part.values().toArray();
        for (int chunk = 0; chunk < part.targets().length; chunk++) {
            int target = part.targets()[chunk];
            int firstRow = target < matrix.firstPartialSum() ? target : splitRows[target - matrix.firstPartialSum()];
            for (int slot = part.slotStart()[chunk]; slot < part.slotStart()[chunk + 1]; slot++) {
                for (int lane = 0; lane < encoding.height(); lane++) {
                    int index = part.valueIndex(slot, lane);
                    // Where a slot has one value for all lanes, only the column shows which of them are padding.
                    if (!PaddingGuard.isPadding(values[index]) && part.column(slot, lane) < matrix.cols()) {
                        visitor.visit(
                                index,
                                firstRow + (encoding.alongRow() ? 0 : encoding.rowOf(lane)),
                                part.column(slot, lane));
                    }
                }
            }
        }
    }

    /** The first partial sum from this one on that begins a row, so that no two threads add to one. */
    private int firstSumOfRow(long sum) {
        int first = (int) sum;
        while (first > 0 && first < splitRows.length && splitRows[first] == splitRows[first - 1]) {
            first++;
        }
        return first;
    }

    @Override
    public long scratchBytes() {
        return ((long) splitRows.length + (scaling.isEmpty() ? 0 : matrix.cols())) * operation.rowBytes();
    }

    @Override
    public String name(LoopStyle chosen) {
        return operation.isPlain()
                ? matrix.describe((style.access() == XAccess.LOADS ? "loads-" : "") + chosen.bits(), chosen.lanes())
                : matrix.describe("wide-" + style.bits());
    }

    @Override
    public Vectors vectors() {
        return vectors;
    }

    @Override
    public LoopForms forms() {
        LoopForms.Reading scattered = matrix.gatheredShare() < LoopForms.NOTABLE_SHARE
                ? LoopForms.Reading.SCATTERED
                : LoopForms.Reading.SCATTERED_IN_ANY_WIDTH;
        return new LoopForms(style, operation.isPlain() ? scattered : LoopForms.Reading.IN_ORDER, true);
    }

    @Override
    public Optional<PaddingGuard> guard() {
        return Optional.of(guard);
    }

    @Override
    public List<Warning> warnings() {
        return matrix.heightWarning().map(Warning.Kind.ADJUSTED::of).stream().toList();
    }
}
