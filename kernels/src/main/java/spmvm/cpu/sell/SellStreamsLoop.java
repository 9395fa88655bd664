package spmvm.cpu.sell;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;
import spmvm.cpu.product.Units;

/**
 * Chunks of SELL with a C of exactly one vector. It walks four distant chunks in step, for as long as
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
    Units inPowersOfTwo(Arguments arguments) {
        return (from, to) -> {
            List<Plan.Call> calls = new ArrayList<>();
            for (int first = from; first < to; first = calls.getLast().to()) {
                int end = to - first < FEWEST_TO_SPLIT ? to : first + Integer.highestOneBit(to - first);
                calls.add(new Plan.Call(this, arguments, first, end));
            }
            return calls;
        };
    }

    @Override
    public void write(Code code) {
        List.of(Operand.FIRST_SLOT, Operand.COLUMNS, Operand.VALUES, Operand.X, Operand.Y)
                .forEach(code::array);
        Int quarter = code.let("quarter", code.to().minus(code.from()).dividedBy(STREAMS));
        code.forEach("first", code.from(), code.from().plus(quarter), 1, first -> {
            List<Int> chunks = IntStream.range(0, STREAMS)
                    .mapToObj(stream -> code.let("chunk" + stream, first.plus(quarter.times(stream))))
                    .toList();
            Stream<Int> lengths = chunks.stream().map(chunk -> slots(code, chunk));
            Int common = code.let("common", lengths.reduce(Int::min).orElseThrow());
            sumInStep(code, chunks, Int.of(0), common);
            Int chunk = code.variable("chunk", first);
            code.repeat(Int.of(STREAMS), () -> {
                sumInStep(code, List.of(chunk), common, slots(code, chunk).minus(common));
                code.set(chunk, chunk.plus(quarter));
            });
        });
        code.forEach(
                "chunk",
                code.from().plus(quarter.times(STREAMS)),
                code.to(),
                1,
                chunk -> sumInStep(code, List.of(chunk), Int.of(0), slots(code, chunk)));
    }

    private static Int slots(Code code, Int chunk) {
        Pointer firstSlot = code.array(Operand.FIRST_SLOT);
        return firstSlot.read(chunk.plus(1)).minus(firstSlot.read(chunk));
    }

    private void sumInStep(Code code, List<Int> chunks, Int skipped, Int slots) {
        int lanes = style.lanes();
        Pointer x = code.array(Operand.X);
        Int count = code.let("slots", slots);
        code.ifLess(Int.of(0), count, () -> {
            List<Int> slot = chunks.stream()
                    .map(chunk -> code.variable(
                            "slot", code.array(Operand.FIRST_SLOT).read(chunk).plus(skipped)))
                    .toList();
            List<Reals> sums = code.sums(chunks.size(), lanes);
            code.repeat(count, () -> {
                for (int i = 0; i < chunks.size(); i++) {
                    Pointer column = code.array(Operand.COLUMNS).plus(slot.get(i), lanes);
                    Pointer value = code.array(Operand.VALUES).plus(slot.get(i), lanes);
                    code.prefetchEntries(x, column, value, lanes);
                    code.accumulate(sums.get(i), x.gather(column, lanes), value.load(lanes));
                    code.set(slot.get(i), slot.get(i).plus(1));
                }
            });
            for (int i = 0; i < chunks.size(); i++) {
                code.addTo(code.array(Operand.Y).plus(chunks.get(i), lanes), sums.get(i));
            }
        });
    }
}
