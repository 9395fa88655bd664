package spmvm.cpu.sell;

import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XReader;

/** Entries {@code [from, to)} of a list of coordinates, whose rows are the targets. */
record CoordinateLoop(LoopStyle style) implements Template {
    @Override
    public void write(Code code) {
        Lanes single = new Lanes(code, style);
        XReader x = XReader.of(code, style);
        Word y = code.operand(Operands.Name.Y);
        Code.Cursor rows = code.cursor(code.operand(Operands.Name.TARGETS).element(code.from(), Integer.BYTES));
        Code.Cursor columns = code.cursor(code.operand(Operands.Name.COLUMNS).element(code.from(), Integer.BYTES));
        Code.Cursor values = code.cursor(code.operand(Operands.Name.VALUES).element(code.from(), style.valueBytes()));
        code.forEach(code.from(), code.to(), 1, _ -> {
            single.addTo(
                    y.element(rows.at(0).readInt(), style.valueBytes()),
                    single.multiply(x.one(columns.at(0)), single.load(values.at(0))));
            rows.advance(Integer.BYTES);
            columns.advance(Integer.BYTES);
            values.advance(style.valueBytes());
        });
    }
}
