package spmvm.opencl;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.packed.Encoding;
import spmvm.packed.PackedMatrix;
import spmvm.packed.PackedPart;
import spmvm.support.Heap;
import spmvm.support.Indices;
import spmvm.support.Lists;

/**
 * All chunks of one encoding in one set of arrays, slot by slot, as a device takes them. No two of them add to the same place of y.
 *
 *
 * @param targets for each chunk, where in y its sums go
 * @param firstSlot for each chunk, and for their end
 */
public record FlatPart(
        Encoding encoding,
        int[] targets,
        int[] firstSlot,
        int[] bases,
        int[] offsets,
        double[] values,
        double[] factors) {

    /**
     * Each is made only as the stream reaches it.
     *
     * @param inPlanes tells by a part's lanes whether it has all slots' values for one vector before those for the
     *     next. A CPU core draws more bandwidth from several streams than from one.
     */
    public static Stream<FlatPart> of(PackedMatrix matrix, IntPredicate inPlanes) {
        return Lists.groupedBy(matrix.parts().toList(), PackedPart::encoding).values().stream()
                .map(parts -> joined(parts, inPlanes));
    }

    private static FlatPart joined(List<PackedPart> parts, IntPredicate inPlanes) {
        Encoding encoding = parts.getFirst().encoding();
        int[] slotsBefore = Indices.starts(parts.stream().mapToInt(PackedPart::slots));
        int slots = slotsBefore[parts.size()];
        Heap.requireEntries((long) slots * encoding.height(), "sell-packed for the device");
        int[] offsets = new int[slots * encoding.offsetsPerSlot()];
        double[] values = new double[slots * encoding.valuesPerSlot()];
        int inPlane =
                inPlanes.test(encoding.lanes()) && !encoding.constant() ? encoding.lanes() : encoding.valuesPerSlot();
        IntStream.range(0, parts.size()).parallel().forEach(number -> {
            PackedPart part = parts.get(number);
            double[] own = part.values().toArray();
            for (int slot = 0, flat = slotsBefore[number]; slot < part.slots(); slot++, flat++) {
                for (int lane = 0; lane < encoding.offsetsPerSlot(); lane++) {
                    offsets[flat * encoding.offsetsPerSlot() + lane] = part.offset(slot, lane);
                }
                for (int lane = 0; lane < encoding.valuesPerSlot(); lane++) {
                    values[(lane / inPlane * slots + flat) * inPlane + lane % inPlane] =
                            own[part.valueIndex(slot, lane)];
                }
            }
        });
        int[] firstSlot = Indices.starts(parts.stream()
                .flatMapToInt(part -> IntStream.range(0, part.targets().length)
                        .map(chunk -> part.slotStart()[chunk + 1] - part.slotStart()[chunk])));
        int[] targets = parts.stream()
                .map(PackedPart::targets)
                .flatMapToInt(Arrays::stream)
                .toArray();
        int[] bases = parts.stream()
                .map(PackedPart::bases)
                .flatMapToInt(Arrays::stream)
                .toArray();
        double[] factors = parts.stream()
                .map(PackedPart::factors)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        return new FlatPart(encoding, targets, firstSlot, bases, offsets, values, factors);
    }
}
