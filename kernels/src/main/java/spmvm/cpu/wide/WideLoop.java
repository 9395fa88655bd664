package spmvm.cpu.wide;

import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Template;
import spmvm.kernel.Operation;

/** Groups of so many rows, whose entries are stored slot by slot. CRS has groups of one. */
record WideLoop(LoopStyle style, Operation operation, int rows) implements Template {

    static final Operand FIRST_SLOT = new Operand("firstSlot", Elements.STARTS);
    static final Operand COLUMNS = new Operand("columns", Elements.INTS);

    @Override
    public void write(Code code) {
        Pointer firstSlot = code.array(FIRST_SLOT);
        Pointer columns = code.array(COLUMNS);
        Pointer values = code.array(Operand.VALUES);
        RowSums sums = new RowSums(code, style, operation, rows);
        Pointer y = code.array(Operand.Y);
        int parts = operation.parts();
        code.forEach("group", group -> {
            Int first = code.let("first", firstSlot.read(group));
            Int end = code.let("end", firstSlot.plus(group).plus(1).read());
            code.ifLess(
                    first,
                    end,
                    () -> sums.addTo(y.plus(group, (long) rows * operation.width()), operation.width(), panel -> {
                        Int slot = code.index("slot", first);
                        code.stepUpTo(slot, end, 1, () -> {
                            Pointer column = code.let("column", columns.plus(slot, rows));
                            Pointer value = code.let("value", values.plus(slot, (long) rows * parts));
                            code.prefetch(value, rows * parts, rows);
                            code.prefetch(column, rows, rows);
                            code.lookAhead(
                                    rows,
                                    slots -> code.prefetchRows(
                                            code.array(Operand.X), column.plus(slots * rows), rows, operation.width()));
                            for (int row = 0; row < rows; row++) {
                                panel.add(row, column.plus(row).read(), value.plus(row * parts));
                            }
                        });
                    }));
        });
    }
}
