package spmvm.cpu.sell;

import java.util.List;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/** Entries of a list of coordinates, whose rows ascend. */
record CoordinateLoop(LoopStyle style) implements Template {

    static final Operand ROWS = new Operand("rows", Elements.STARTS);

    @Override
    public void write(Code code) {
        Pointer rows = code.array(ROWS);
        Pointer columns = code.array(Operand.COLUMNS);
        Pointer values = code.array(Operand.VALUES);
        Pointer x = code.array(Operand.X);
        Pointer y = code.array(Operand.Y);
        Pointer nextRow = code.variable("nextRow", rows.plus(code.from()));
        Pointer column = code.variable("column", columns.plus(code.from()));
        Pointer value = code.variable("value", values.plus(code.from()));
        code.ifLess(code.from(), code.to(), () -> {
            // A row's sum stays in a register: through y, each entry would wait for the store of the one before.
            Int row = code.variable("row", nextRow.read());
            Reals sum = code.variable("sum", Reals.zero(1));
            code.forEach("entry", _ -> {
                code.prefetchEntries(x, column, value, 1);
                Int ownRow = code.let("ownRow", nextRow.read());
                code.ifLess(row, ownRow, () -> {
                    code.addTo(y.plus(row), sum);
                    code.set(row, ownRow);
                    code.set(sum, Reals.zero(1));
                });
                code.set(sum, sum.plus(x.gather(column, 1).times(value.load(1))));
                List.of(nextRow, column, value).forEach(each -> code.advance(each, 1));
            });
            code.addTo(y.plus(row), sum);
        });
    }
}
