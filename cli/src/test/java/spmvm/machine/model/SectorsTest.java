package spmvm.machine.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.cpu.PackedSellMatrix;
import spmvm.cpu.product.PaddingGuard;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.SellMatrix;
import spmvm.opencl.FlatPart;
import spmvm.packed.PackedMatrix;
import spmvm.testing.Components;

/**
 * A model of a GPU: 32 work-items run in step, and each load fetches every 32-byte sector that any of them needs. Waste is the share of those bytes that
 * belongs to no entry.
 */
class SectorsTest {

    private static final int ITEMS = 32;
    private static final int SECTOR_BYTES = 32;

    private static long bytesLoaded(IntStream elements, int bytesEach) {
        return SECTOR_BYTES
                * elements.mapToLong(element -> (long) element * bytesEach / SECTOR_BYTES)
                        .distinct()
                        .count();
    }

    /** An item takes a row, and stops at its length. */
    private static double waste(SellMatrix sell) {
        long loaded = 0;
        for (int chunk = 0; chunk < sell.chunks(); chunk++) {
            int firstRow = chunk * ITEMS;
            for (int slot = 0; slot < sell.chunkLength(chunk); slot++) {
                int reached = slot;
                int first = sell.chunkStart()[chunk] + slot * ITEMS;
                int[] entries = IntStream.range(0, Math.min(ITEMS, sell.rows() - firstRow))
                        .filter(lane -> sell.rowLength()[firstRow + lane] > reached)
                        .map(lane -> first + lane)
                        .toArray();
                loaded += bytesLoaded(Arrays.stream(entries), Double.BYTES)
                        + bytesLoaded(Arrays.stream(entries), Integer.BYTES);
            }
        }
        return 1 - 12.0 * sell.nnz() / loaded;
    }

    /** An item takes a lane, and reads its padding too. A chunk's bases are loaded once for all items. */
    private static double waste(PackedMatrix packed) {
        double loaded = 0;
        double needed = 0;
        for (FlatPart part : FlatPart.of(packed, _ -> false).toList()) {
            assertThat(part.encoding().lanes() * part.encoding().vectors()).isEqualTo(ITEMS);
            for (int chunk = 0; chunk < part.targets().length; chunk++) {
                loaded += bytesLoaded(
                        IntStream.range(
                                part.firstSlot()[chunk] * part.encoding().basesPerSlot(),
                                part.firstSlot()[chunk + 1] * part.encoding().basesPerSlot()),
                        Integer.BYTES);
            }
            loaded += bytesLoaded(IntStream.range(0, part.values().length), Double.BYTES)
                    + bytesLoaded(
                            IntStream.range(0, part.offsets().length),
                            part.encoding().columns().bytesPerLane);
            needed += Integer.BYTES * part.bases().length
                    + (Double.BYTES + part.encoding().columns().bytesPerLane)
                            * Arrays.stream(part.values())
                                    .filter(value -> !PaddingGuard.isPadding(value))
                                    .count();
        }
        return 1 - needed / loaded;
    }

    @ParameterizedTest
    @ValueSource(strings = {"gen:mesh:n=24", "gen:stencil27:n=40", "gen:stencil5:n=200"})
    void theFormsForGpusWasteUnderATenth(String spec) {
        CrsMatrix matrix = Components.generated(spec);
        assertThat(waste(SellMatrix.of(matrix, ITEMS, 256))).isBetween(0.0, 0.1);
        assertThat(waste(PackedSellMatrix.of(matrix, ITEMS, 256, Permute.BOTH, Variant.ROW)))
                .isBetween(0.0, 0.1);
    }

    @Test
    void unsortedRowsOfAllLengthsWouldWasteMore() {
        assertThat(waste(SellMatrix.of(Components.generated("gen:powerlaw:n=5000"), ITEMS, 1)))
                .isGreaterThan(0.2);
    }
}
