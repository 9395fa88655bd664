package spmvm.cpu.symmetric;

import static java.lang.foreign.ValueLayout.JAVA_CHAR;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.WorkPlan;
import spmvm.support.Indices;

/** The threads' copy of {@link BlockRows}. In a window that reaches an earlier task, the offsets lead to its own task's ghost entries, and so are whole ints. */
final class PlacedBlocks {

    private final SymmetricMatrix matrix;
    private final BlockRows blocks;
    private final Placement placement;
    private final int[] taskOf;
    private final int[] offsetBytes;
    private final Arguments[] arguments;

    /** In the arguments, x and y begin at their first rows. */
    PlacedBlocks(SymmetricMatrix matrix, Placement placement, Halos halos, Arguments vectors, Vectors.Spacing spacing) {
        this.matrix = matrix;
        blocks = matrix.blocks;
        this.placement = placement;
        // A block's last row is read as whole vectors too.
        int slack = spacing.stride() - spacing.used();
        taskOf = new int[matrix.units()];
        WorkPlan plan = halos.plan();
        for (int task = 0; task < plan.tasks(); task++) {
            Arrays.fill(taskOf, plan.start(task), plan.start(task + 1), task);
        }
        offsetBytes = IntStream.range(0, matrix.units())
                .map(unit -> blocks.reachesBefore(unit, matrix.firstBlockRow(plan.start(taskOf[unit])))
                        ? Integer.BYTES
                        : blocks.offsetBytes)
                .toArray();
        IntFunction<Ownership> perChunk = count -> placement.inOrder(unit -> blocks.firstChunk[unit] * count);
        Ownership values = placement.inOrder(unit -> (int) blocks.valuesBefore(unit));
        Arguments common = matrix.values
                .place(
                        vectors,
                        placement,
                        blocks.values,
                        slack,
                        values,
                        blocks::visitEntries,
                        PlacedValues.Mirroring.ALL)
                .with(Operand.FIRST_SLOT, placement.ints(blocks.firstSlot, perChunk.apply(1)))
                .with(BlockLoop.BLOCK_ROWS, placement.ints(blocks.targets, perChunk.apply(blocks.height)))
                .with(BlockLoop.BASES, placement.ints(blocks.bases, perChunk.apply(1)));
        arguments = new Arguments[matrix.units()];
        for (int width : new int[] {Character.BYTES, Integer.BYTES}) {
            int[] first = Indices.starts(
                    IntStream.range(0, matrix.units()).map(unit -> offsetBytes[unit] == width ? blocksIn(unit) : 0));
            MemorySegment offsets = placeOffsets(width, first, halos);
            for (int unit = 0; unit < matrix.units(); unit++) {
                if (first[unit] < first[unit + 1]) {
                    arguments[unit] = common.with(
                            BlockLoop.offsets(width),
                            new Arguments.Argument(offsets, (long) width * (first[unit] - blocks.blocksBefore(unit))));
                }
            }
        }
    }

    private int blocksIn(int unit) {
        return blocks.blocksBefore(unit + 1) - blocks.blocksBefore(unit);
    }

    /** One array for all units whose offsets have a width, in which each begins at its {@code first}. */
    private MemorySegment placeOffsets(int width, int[] first, Halos halos) {
        return placement.reserve(
                first[first.length - 1], width, 0, placement.inOrder(unit -> first[unit]), (array, from, to) -> {
                    for (int unit = 0; unit < taskOf.length; unit++) {
                        if (offsetBytes[unit] == width && first[unit] >= from && first[unit + 1] <= to) {
                            writeOffsets(unit, array.asSlice((long) width * first[unit]), halos);
                        }
                    }
                });
    }

    private void writeOffsets(int unit, MemorySegment target, Halos halos) {
        int first = blocks.blocksBefore(unit);
        if (offsetBytes[unit] == Character.BYTES) {
            char[] narrow = new char[blocksIn(unit)];
            for (int block = 0; block < narrow.length; block++) {
                narrow[block] = (char) blocks.offsets[first + block];
            }
            MemorySegment.copy(narrow, 0, target, JAVA_CHAR, 0, narrow.length);
            return;
        }
        int[] offsets = new int[blocksIn(unit)];
        IntUnaryOperator columnInTask = halos.columnsOf(taskOf[unit]);
        blocks.forEachBlock(
                unit,
                unit + 1,
                (block, _, column) ->
                        offsets[block - first] = blocks.offsets[block] + columnInTask.applyAsInt(column) - column);
        MemorySegment.copy(offsets, 0, target, JAVA_INT, 0, offsets.length);
    }

    /** What the wider offsets take beyond the format's own. */
    long extraBytes() {
        return IntStream.range(0, taskOf.length)
                .mapToLong(unit -> (long) blocksIn(unit) * (offsetBytes[unit] - blocks.offsetBytes))
                .sum();
    }

    int taskOf(int unit) {
        return taskOf[unit];
    }

    /** For a unit that has chunks. */
    Plan.Call call(LoopStyle style, int unit) {
        return new Plan.Call(
                BlockLoop.of(style, matrix, offsetBytes[unit]),
                arguments[unit],
                blocks.firstChunk[unit],
                blocks.firstChunk[unit + 1]);
    }
}
