package spmvm.cpu.symmetric;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/** Strips of {@link DiagonalSlots}. A slot adds to the strip's own sums, and its mirror image to y at the slot's columns. */
record SlotLoop(LoopStyle style, int height, StoredValues.Reading reading) implements Template {
    /** To prefetch, it reads the column of the slot that lies this far ahead. */
    static final int SLOTS_AHEAD = 48;

    static final Operand FIRST_COLUMNS = new Operand("firstColumns", Elements.INTS);

    @Override
    public void write(Code code) {
        Pointer firstSlot = code.array(Operand.FIRST_SLOT);
        Pointer firstColumns = code.array(FIRST_COLUMNS);
        Pointer values = code.array(reading.operand());
        Pointer x = code.array(Operand.X);
        Pointer y = code.array(Operand.Y);
        int lanes = style.lanes();
        UnaryOperator<Reals> asEntries = reading.declare(code, lanes);
        Int first = code.let("first", firstSlot.read(code.from()));
        Pointer column = code.variable("column", firstColumns.plus(first));
        Pointer value = code.variable("value", values.plus(first, height));
        code.forEach("strip", strip -> {
            Int slots = code.let("slots", firstSlot.plus(strip).plus(1).read().minus(firstSlot.read(strip)));
            code.ifLess(Int.of(0), slots, () -> {
                List<Reals> sums = code.sums(height / lanes, lanes);
                List<Reals> ownX = IntStream.range(0, sums.size())
                        .mapToObj(v -> code.let(
                                "ownX" + v,
                                x.plus(strip, height).plus(v * lanes).load(lanes)))
                        .toList();
                code.repeat(slots, () -> {
                    code.prefetch(value, height, height);
                    if (style.prefetch().distance() > 0) {
                        // Each diagonal is a stream of x and one of y, which are more than the hardware follows.
                        code.prefetchStretch(x, column.plus(SLOTS_AHEAD), height);
                        code.prefetchStretch(y, column.plus(SLOTS_AHEAD), height);
                    }
                    Int start = code.let("start", column.read());
                    for (int v = 0; v < sums.size(); v++) {
                        Reals entries = code.let(
                                "entries", asEntries.apply(value.plus(v * lanes).load(lanes)));
                        Pointer image = code.let("image", y.plus(start).plus(v * lanes));
                        code.accumulate(
                                sums.get(v),
                                entries,
                                x.plus(start).plus(v * lanes).load(lanes));
                        code.store(image, image.load(lanes).plusProduct(entries, ownX.get(v)));
                    }
                    code.advance(column, 1);
                    code.advance(value, height);
                });
                for (int v = 0; v < sums.size(); v++) {
                    code.addTo(y.plus(strip, height).plus(v * lanes), sums.get(v));
                }
            });
        });
    }
}
