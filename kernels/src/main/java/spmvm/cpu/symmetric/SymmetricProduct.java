package spmvm.cpu.symmetric;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.TouchLoop;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.WorkPlan;

/**
 * Multiplies a symmetric matrix without races. Each task has fixed rows. Mirror images that fall into an earlier task's
 * rows go to the task's {@link Halo}, and a second phase adds them to their rows.
 */
final class SymmetricProduct implements Product {

    /** The diagonals run over about this many rows at a time: long streams, whose part of y stays in a near cache. */
    private static final int ROWS_PER_PASS = 16_384;

    private final SymmetricMatrix matrix;
    private final LoopStyle style;
    private final BlockLoop blockTemplate;
    private final Vectors.Spacing spacing;
    private final Vectors vectors;
    private final PaddingGuard guard;
    private final DiagonalPasses diagonals;
    private final PlacedBlocks blocks;
    private final Arguments slots;
    private final Halos halos;
    private final List<Halos.Exchange> exchanges;
    private final Placement placement;
    private final Arguments withoutMargins;

    SymmetricProduct(SymmetricMatrix matrix, Placement placement) {
        this.matrix = matrix;
        this.placement = placement;
        style = placement.styleWithoutGathers();
        guard = new PaddingGuard("sell-symmetric", style.precision());
        blockTemplate = BlockLoop.of(style, matrix, matrix.blocks.offsetBytes);
        int margin = Math.ceilDiv(matrix.diagonals.reach(), SymmetricMatrix.WINDOW_STEP) * SymmetricMatrix.WINDOW_STEP;
        spacing = new Vectors.Spacing(margin, matrix.blocks.size, blockTemplate.stride());
        halos = Halos.of(matrix, placement, spacing);
        vectors = new Vectors(placement, halos.newVector(), halos.newVector(), spacing);
        long marginBytes = (long) margin * style.valueBytes();
        Arguments fromFirstRow = vectors.arguments().shifted(Operand.Y, marginBytes);
        diagonals = new DiagonalPasses(matrix, halos.plan(), placement, style, fromFirstRow, margin);
        withoutMargins = fromFirstRow.shifted(Operand.X, marginBytes);
        blocks = new PlacedBlocks(matrix, placement, halos, withoutMargins, spacing);
        slots = placeSlots();
        exchanges = halos.place(style, withoutMargins);
    }

    private Arguments placeSlots() {
        DiagonalSlots stored = matrix.slots;
        WorkPlan plan = halos.plan();
        int[] columns = new int[stored.columns.length + SlotLoop.SLOTS_AHEAD];
        IntStream.range(0, plan.tasks()).parallel().forEach(task -> {
            IntUnaryOperator columnInTask = halos.columnsOf(task);
            for (int slot = matrix.slotsBefore(plan.start(task)), end = matrix.slotsBefore(plan.start(task + 1));
                    slot < end;
                    slot++) {
                columns[slot] = columnInTask.applyAsInt(stored.columns[slot]);
            }
        });
        Ownership values = placement.inOrder(unit -> matrix.slotsBefore(unit) * stored.height);
        Ownership strips = placement.inOrder(unit -> matrix.firstBlockRow(unit) / stored.height);
        return matrix.values
                .place(
                        withoutMargins,
                        placement,
                        stored.values,
                        0,
                        values,
                        stored::visitEntries,
                        PlacedValues.Mirroring.ALL)
                .with(Operand.FIRST_SLOT, placement.ints(stored.firstSlot, strips))
                .with(SlotLoop.FIRST_COLUMNS, placement.ints(columns, placement.inOrder(matrix::slotsBefore)));
    }

    /** The places of y before a unit, without the margin. */
    private int places(int unit) {
        return matrix.firstBlockRow(unit) * spacing.stride();
    }

    @Override
    public Units units(LoopStyle chosen) {
        int[] firstChunk = matrix.blocks.firstChunk;
        int height = matrix.slots.height;
        Units strips = Units.of(
                new SlotLoop(chosen.narrowedTo(height), height, matrix.values.reading()),
                slots,
                unit -> matrix.firstBlockRow(unit) / height);
        int unitsPerPass = Math.max(1, ROWS_PER_PASS / Math.max(1, matrix.firstBlockRow(1)));
        return (from, to) -> {
            int task = blocks.taskOf(from);
            List<Plan.Call> calls = new ArrayList<>(
                    from == halos.plan().start(task) ? exchanges.get(task).fetch() : List.of());
            for (int unit = from; unit < to; unit++) {
                if ((unit - from) % unitsPerPass == 0) {
                    calls.addAll(
                            diagonals.calls(chosen, task, places(unit), places(Math.min(to, unit + unitsPerPass))));
                }
                if (matrix.slotsBefore(unit) < matrix.slotsBefore(unit + 1)) {
                    calls.addAll(strips.calls(unit, unit + 1));
                }
                if (firstChunk[unit] < firstChunk[unit + 1]) {
                    calls.addAll(matrix.blocks.isSorted() ? touchOwnRows(unit) : List.of());
                    calls.add(blocks.call(chosen, unit));
                }
            }
            return calls;
        };
    }

    /** A window's rows come in the order of their lengths, which no prefetcher can follow. */
    private List<Plan.Call> touchOwnRows(int unit) {
        int placesPerLine = TouchLoop.LINE_BYTES / style.valueBytes();
        int end = Math.min(places(unit + 1), spacing.placeOf(matrix.rows()) - spacing.margin()) / placesPerLine;
        return Stream.of(Operand.X, Operand.Y)
                .map(vector -> TouchLoop.over(withoutMargins.get(vector), places(unit) / placesPerLine, end))
                .toList();
    }

    /** Once all tasks are done, each thread collects the sums that they hold for its rows. */
    @Override
    public Plan completing(Plan.Phase multiplying) {
        if (halos.areEmpty()) {
            return new Plan(List.of(multiplying));
        }
        Plan.Phase collecting = Plan.Phase.onEach(
                placement.threads(),
                thread -> exchanges.stream()
                        .flatMap(task ->
                                task
                                        .collect()
                                        .calls(placement.firstUnit(thread), placement.firstUnit(thread + 1))
                                        .stream())
                        .toList());
        return new Plan(List.of(multiplying, collecting));
    }

    @Override
    public String name(LoopStyle chosen) {
        int whole = matrix.diagonals.distances.length;
        int size = matrix.blocks.size;
        boolean hasSlots = matrix.slots.columns.length > 0;
        String parts = Stream.of(
                        whole == 0 ? "" : whole + " " + matrix.diagonals.form.prefix() + "diagonals",
                        hasSlots ? matrix.values.prefix() + "slots of " + matrix.slots.height : "",
                        matrix.blocks.chunks() == 0 ? "" : matrix.values.prefix() + size + "x" + size + " blocks")
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(",", "[", "]"));
        LoopStyle widest =
                whole > 0 ? chosen : hasSlots ? chosen.narrowedTo(matrix.slots.height) : blockTemplate.style();
        return "symmetric-" + (widest.isScalar() ? "scalar" : widest.bits()) + parts.replace(' ', '-');
    }

    @Override
    public Vectors vectors() {
        return vectors;
    }

    @Override
    public LoopForms forms() {
        boolean isMuchScalar = matrix.blocks.size == 1
                && 2.0 * matrix.blocks.values.length() >= LoopForms.NOTABLE_SHARE * matrix.storedEntries();
        return new LoopForms(
                style, isMuchScalar ? LoopForms.Reading.IN_ORDER_BESIDE_SCALARS : LoopForms.Reading.IN_ORDER, false);
    }

    @Override
    public Optional<WorkPlan> fixedTasks() {
        return Optional.of(halos.plan());
    }

    @Override
    public Optional<PaddingGuard> guard() {
        return Optional.of(guard);
    }

    @Override
    public OptionalDouble asymmetry() {
        return OptionalDouble.of(matrix.asymmetry);
    }

    @Override
    public long scratchBytes() {
        return halos.bytes() + blocks.extraBytes() + diagonals.wasteBytes();
    }
}
