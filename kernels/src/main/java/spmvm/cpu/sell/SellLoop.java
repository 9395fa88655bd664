package spmvm.cpu.sell;

import java.util.List;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XAccess;
import spmvm.cpu.jit.XReader;
import spmvm.matrix.SellMatrix;

/**
 * Strips {@code [from, to)} of SELL, with one lane for each row. Rows that fill no vector are left to scalar code.
 *
 * @param height the format's C
 */
record SellLoop(LoopStyle style, int height) implements Template {
    private static final int STRIP = SellMatrix.STRIP_HEIGHT;

    /** The vectors of rows that are summed side by side. */
    private int accumulators() {
        return Math.min(Math.min(height, STRIP) / style.lanes(), style.access() == XAccess.GATHER ? 4 : 8);
    }

    String name() {
        return style.isScalar()
                ? "sell-scalar"
                : "sell-" + style.label() + "x" + accumulators() + (height % style.lanes() == 0 ? "" : "+scalar");
    }

    @Override
    public void write(Code code) {
        new Writer(code, style, height).write(accumulators());
    }

    private static final class Writer {
        private final Code code;
        private final int height;
        private final int valueBytes;
        private final Lanes lanes;
        private final XReader x;
        private final Word starts;
        private final Word allColumns;
        private final Word allValues;
        private final Word y;

        /** A chunk that has slots. */
        private record Chunk(Int firstRow, Int firstEntry, Int slots) {}

        Writer(Code code, LoopStyle style, int height) {
            this.code = code;
            this.height = height;
            valueBytes = style.valueBytes();
            lanes = new Lanes(code, style);
            x = XReader.of(code, style);
            starts = code.operand(Operands.Name.STARTS);
            allColumns = code.operand(Operands.Name.COLUMNS);
            allValues = code.operand(Operands.Name.VALUES);
            y = code.operand(Operands.Name.Y);
        }

        void write(int accumulators) {
            int strips = Math.ceilDiv(height, STRIP);
            int group = accumulators * lanes.count();
            int grouped = height / group * group;
            code.forEach(code.from(), code.to(), 1, strip -> {
                Int number = code.let(strip.dividedBy(strips));
                Word start = code.let(starts.element(number, Integer.BYTES));
                Int firstSlot = code.let(start.readInt());
                Chunk chunk = new Chunk(
                        number.times(height),
                        firstSlot.times(height),
                        code.let(start.plus(Integer.BYTES).readInt().minus(firstSlot)));
                Int firstLane = strips == 1
                        ? Int.of(0)
                        : code.let(strip.minus(number.times(strips)).times(STRIP));
                code.ifLess(Int.of(0), chunk.slots(), () -> {
                    code.forEach(
                            firstLane,
                            firstLane.plus(STRIP).min(Int.of(grouped)),
                            group,
                            lane -> sumRows(chunk, lane, lanes, accumulators));
                    if (grouped < height) {
                        code.ifLess(Int.of(height - STRIP), firstLane.plus(1), () -> sumLeftovers(chunk, grouped));
                    }
                });
            });
        }

        private void sumLeftovers(Chunk chunk, int firstLane) {
            int singles = height % lanes.count();
            sumRows(chunk, Int.of(firstLane), lanes, (height - firstLane) / lanes.count());
            sumRows(chunk, Int.of(height - singles), lanes.single(), singles);
        }

        private void sumRows(Chunk chunk, Int firstLane, Lanes width, int count) {
            if (count == 0) {
                return;
            }
            Int first = code.let(chunk.firstEntry().plus(firstLane));
            Code.Cursor columns = code.cursor(allColumns.element(first, Integer.BYTES));
            Code.Cursor values = code.cursor(allValues.element(first, valueBytes));
            List<Code.Variable<Reals>> sums = code.variables(count, width.zero());
            code.repeat(chunk.slots(), () -> {
                for (int v = 0; v < count; v++) {
                    code.keepOrder(v * width.bytes());
                    Word column = columns.at((long) Integer.BYTES * width.count() * v);
                    width.accumulate(
                            sums.get(v),
                            width.count() == 1 ? x.one(column) : x.indexed(column),
                            width.load(values.at((long) width.bytes() * v)));
                }
                columns.advance((long) Integer.BYTES * height);
                values.advance((long) valueBytes * height);
            });
            Word rows = code.let(
                    y.element(chunk.firstRow().plus(firstLane), valueBytes).bounded());
            for (int v = 0; v < count; v++) {
                width.addTo(rows.plus((long) width.bytes() * v), sums.get(v).get());
            }
        }
    }
}
