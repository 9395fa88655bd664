package spmvm.cpu.sell;

import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XReader;

/** Entries {@code [from, to)} of a list of coordinates, whose ascending rows stand in place of the starts. */
record CoordinateLoop(LoopStyle style) implements Template {
    @Override
    public void write(Code code) {
        Lanes single = new Lanes(code, style);
        XReader x = XReader.of(code, style);
        Word y = code.operand(Operands.Name.Y);
        Code.Cursor rows = code.cursor(code.operand(Operands.Name.STARTS).element(code.from(), Integer.BYTES));
        Code.Cursor columns = code.cursor(code.operand(Operands.Name.COLUMNS).element(code.from(), Integer.BYTES));
        Code.Cursor values = code.cursor(code.operand(Operands.Name.VALUES).element(code.from(), style.valueBytes()));
        code.ifLess(code.from(), code.to(), () -> {
            // A row's sum stays in a register: through y, each entry would wait for the store of the one before.
            Code.Variable<Int> row = code.variable(rows.at(0).readInt());
            Code.Variable<Reals> sum = code.variable(single.zero());
            Runnable storeSum = () -> single.addTo(y.element(row.get(), style.valueBytes()), sum.get());
            code.forEach(code.from(), code.to(), 1, _ -> {
                Int rowOfEntry = code.let(rows.at(0).readInt());
                code.ifLess(row.get(), rowOfEntry, () -> {
                    storeSum.run();
                    row.set(rowOfEntry);
                    sum.set(single.zero());
                });
                sum.set(single.add(sum.get(), single.multiply(x.one(columns.at(0)), single.load(values.at(0)))));
                rows.advance(Integer.BYTES);
                columns.advance(Integer.BYTES);
                values.advance(style.valueBytes());
            });
            storeSum.run();
        });
    }
}
