package spmvm.cpu.sell;

import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XReader;
import spmvm.cpu.product.UnitLoop;

/**
 * Chunks {@code [from, to)} of SELL with a C of exactly one vector. It walks four distant chunks in step, for as long as
 * all have slots. That gives four independent sums, and four streams for the prefetchers.
 */
record SellStreamsLoop(LoopStyle style) implements Template {
    static final int STREAMS = 4;

    /** Fewer chunks are not worth a further call. */
    private static final int FEWEST_TO_SPLIT = 64;

    /**
     * Calls the loop on a power of two of chunks at a time. The four that it walks in step then have the same place in
     * their sorting windows, and so have similar lengths.
     */
    static UnitLoop over(Operands operands, LoopStyle style) {
        Loop loop = Loops.trained(new SellStreamsLoop(style));
        return (from, to, scratch) -> {
            for (int first = from; first < to; ) {
                int end = to - first < FEWEST_TO_SPLIT ? to : first + Integer.highestOneBit(to - first);
                loop.multiply(operands, first, end, scratch);
                first = end;
            }
        };
    }

    @Override
    public void write(Code code) {
        new Writer(code, style).write();
    }

    private static final class Writer {
        private final Code code;
        private final Lanes lanes;
        private final XReader x;
        private final Word starts;
        private final Word allColumns;
        private final Word allValues;
        private final Word y;

        Writer(Code code, LoopStyle style) {
            this.code = code;
            lanes = new Lanes(code, style);
            x = XReader.of(code, style);
            starts = code.operand(Operands.Name.STARTS);
            allColumns = code.operand(Operands.Name.COLUMNS);
            allValues = code.operand(Operands.Name.VALUES);
            y = code.operand(Operands.Name.Y);
        }

        void write() {
            Int quarter = code.let(code.to().minus(code.from()).dividedBy(STREAMS));
            Int end = code.let(code.from().plus(quarter.times(STREAMS)));
            code.forEach(code.from(), code.from().plus(quarter), 1, chunk -> {
                List<Int> chunks = IntStream.range(0, STREAMS)
                        .mapToObj(stream -> code.let(chunk.plus(quarter.times(stream))))
                        .toList();
                Int common = code.let(
                        chunks.stream().map(this::slots).reduce(Int::min).orElseThrow());
                sumInStep(chunks, Int.of(0), common);
                Code.Variable<Int> each = code.variable(chunk);
                code.repeat(Int.of(STREAMS), () -> {
                    sumInStep(List.of(each.get()), common, slots(each.get()).minus(common));
                    each.set(each.get().plus(quarter));
                });
            });
            code.forEach(end, code.to(), 1, chunk -> sumInStep(List.of(chunk), Int.of(0), slots(chunk)));
        }

        private Int firstSlot(Int chunk) {
            return starts.element(chunk, Integer.BYTES).readInt();
        }

        private Int slots(Int chunk) {
            return firstSlot(chunk.plus(1)).minus(firstSlot(chunk));
        }

        private void sumInStep(List<Int> chunks, Int skipped, Int slots) {
            Int count = code.let(slots);
            code.ifLess(Int.of(0), count, () -> {
                List<Code.Variable<Int>> slot = chunks.stream()
                        .map(chunk -> code.variable(firstSlot(chunk).plus(skipped)))
                        .toList();
                List<Code.Variable<Reals>> sums = code.variables(chunks.size(), lanes.zero());
                code.repeat(count, () -> {
                    for (int i = 0; i < chunks.size(); i++) {
                        Int at = slot.get(i).get();
                        lanes.accumulate(
                                sums.get(i),
                                x.indexed(allColumns.element(at, (long) Integer.BYTES * lanes.count())),
                                lanes.load(allValues.element(at, lanes.bytes())));
                        slot.get(i).set(at.plus(1));
                    }
                });
                for (int i = 0; i < chunks.size(); i++) {
                    lanes.addTo(
                            y.element(chunks.get(i), lanes.bytes()), sums.get(i).get());
                }
            });
        }
    }
}
