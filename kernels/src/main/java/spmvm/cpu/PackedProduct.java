package spmvm.cpu;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Multiplies a packed matrix: over a range of units, each encoding's loop runs on its own chunks in turn. */
final class PackedProduct implements RangeLoop {
    interface PartLoop {
        void multiply(PackedPart part, int fromChunk, int toChunk, double[] x, double[] y, int[] scratch);
    }

    /** Enough for the JIT to compile a loop fully, with its default thresholds. */
    private static final int PRIMING_CALLS = 7000;

    private final PackedSellMatrix matrix;
    private final PackedPart[][] parts;
    private final PartLoop[][] loops;
    private final int[][] scratch;
    private final double[] x;
    private final double[] y;
    private boolean xIsFinite = true;

    PackedProduct(PackedSellMatrix matrix, Vectors vectors, int threads) {
        this.matrix = matrix;
        x = vectors.x;
        y = vectors.y;
        scratch = new int[threads][PackedLoop.SCRATCH_INTS];
        Map<Encoding, PartLoop> byEncoding =
                matrix.parts().collect(Collectors.groupingBy(PackedPart::encoding)).entrySet().parallelStream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, entry -> primedLoop(entry.getKey(), entry.getValue())));
        vectors.clearY();
        parts = matrix.segments().stream()
                .map(segment -> segment.parts().toArray(PackedPart[]::new))
                .toArray(PackedPart[][]::new);
        loops = Arrays.stream(parts)
                .map(own -> Arrays.stream(own)
                        .map(part -> byEncoding.get(part.encoding()))
                        .toArray(PartLoop[]::new))
                .toArray(PartLoop[][]::new);
    }

    /** An encoding with few chunks would otherwise run so seldom that it stayed uncompiled, and allocated, for minutes. */
    private PartLoop primedLoop(Encoding encoding, List<PackedPart> own) {
        PartLoop loop = Loops.copy(PartLoop.class, PackedLoop.class, encoding);
        int[] ownScratch = new int[PackedLoop.SCRATCH_INTS];
        for (int call = 0; call < PRIMING_CALLS && matrix.nnz() > PRIMING_CALLS; call++) {
            PackedPart part = own.get(call % own.size());
            int chunk = call * 31 % part.targets().length;
            loop.multiply(part, chunk, Math.min(chunk + 3, part.targets().length), x, y, ownScratch);
        }
        return loop;
    }

    @Override
    public void multiply(int member, int from, int to) {
        for (int segment = matrix.segmentOf(from);
                segment < parts.length && matrix.firstUnit(segment) < to;
                segment++) {
            int first = Math.max(0, from - matrix.firstUnit(segment));
            int end = Math.min(to, matrix.firstUnit(segment + 1)) - matrix.firstUnit(segment);
            for (int i = 0; i < parts[segment].length; i++) {
                PackedPart part = parts[segment][i];
                int fromChunk = part.firstChunk()[first];
                int toChunk = part.firstChunk()[end];
                if (!xIsFinite) {
                    part.multiplyCarefully(fromChunk, toChunk, x, y);
                } else if (fromChunk < toChunk) {
                    loops[segment][i].multiply(part, fromChunk, toChunk, x, y, scratch[member]);
                }
            }
        }
    }

    @Override
    public void finish() {
        int[] splitRows = matrix.splitRows();
        for (int i = 0, at = matrix.firstPartialSum(); i < splitRows.length; i++, at++) {
            y[splitRows[i]] += y[at];
            y[at] = 0;
        }
    }

    @Override
    public void inspectX() {
        xIsFinite = Arrays.stream(x).allMatch(Double::isFinite);
    }

    @Override
    public List<String> warnings() {
        return Stream.concat(
                        matrix.heightWarning().stream(),
                        xIsFinite
                                ? Stream.empty()
                                : Stream.of("x is not finite, so sell-packed runs a slow scalar loop"))
                .toList();
    }
}
