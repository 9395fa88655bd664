package spmvm.cpu.wide;

import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.kernel.Operation;

/** Groups {@code [from, to)} of so many rows, whose entries are stored slot by slot. CRS has groups of one. */
record WideLoop(LoopStyle style, Operation operation, int rows) implements Template {
    @Override
    public void write(Code code) {
        RowSums sums = new RowSums(code, style, operation, rows);
        Word starts = code.operand(Operands.Name.STARTS);
        Word allColumns = code.operand(Operands.Name.COLUMNS);
        Word allValues = code.operand(Operands.Name.VALUES);
        Word y = code.operand(Operands.Name.Y);
        code.forEach(code.from(), code.to(), 1, group -> {
            Word start = code.let(starts.element(group, Integer.BYTES));
            Int first = code.let(start.readInt());
            Int end = code.let(start.plus(Integer.BYTES).readInt());
            code.ifLess(
                    first,
                    end,
                    () -> sums.addTo(
                            y.element(group, (long) rows * operation.rowBytes()),
                            operation.rowBytes(),
                            panel -> code.stepUpTo(
                                    code.variable(first.widened().and(Integer.MAX_VALUE)), end.widened(), 1, slot -> {
                                        Word columns =
                                                code.let(allColumns.plus(slot.times((long) rows * Integer.BYTES)));
                                        Word values = code.let(
                                                allValues.plus(slot.times((long) rows * operation.valueBytes())));
                                        for (int row = 0; row < rows; row++) {
                                            panel.add(
                                                    row,
                                                    columns.plus((long) row * Integer.BYTES)
                                                            .readInt(),
                                                    values.plus((long) row * operation.valueBytes()));
                                        }
                                    })));
        });
    }
}
