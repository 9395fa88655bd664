package spmvm.cpu.crs;

import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XReader;

/** Rows {@code [from, to)} of CRS: the whole vectors of each row, and then its remaining entries one by one. */
record CrsLoop(LoopStyle style) implements Template {
    /** Scalar code takes so many entries in one round. */
    private static final int SCALAR_STRIDE = 4;

    @Override
    public void write(Code code) {
        Lanes lanes = new Lanes(code, style);
        Lanes single = lanes.single();
        XReader x = XReader.of(code, style);
        Word starts = code.operand(Operands.Name.STARTS);
        Word allColumns = code.operand(Operands.Name.COLUMNS);
        Word allValues = code.operand(Operands.Name.VALUES);
        Word y = code.operand(Operands.Name.Y);
        int stride = style.isScalar() ? SCALAR_STRIDE : lanes.count();
        Code.Variable<Word> next = code.variable(
                starts.element(code.from(), Integer.BYTES).readInt().widened().and(Integer.MAX_VALUE));
        UnaryOperator<Word> column = entry -> allColumns.plus(entry.times(Integer.BYTES));
        UnaryOperator<Word> value = entry -> allValues.plus(entry.times(style.valueBytes()));
        BiFunction<Word, Integer, Reals> term = (entry, ahead) -> single.multiply(
                x.one(column.apply(entry).plus((long) ahead * Integer.BYTES)),
                single.load(value.apply(entry).plus((long) ahead * style.valueBytes())));
        code.forEach(code.from(), code.to(), 1, row -> {
            Word end = code.let(starts.element(row, Integer.BYTES)
                    .plus(Integer.BYTES)
                    .readInt()
                    .widened());
            Code.Variable<Reals> sums = code.variable(lanes.zero());
            code.stepUpTo(next, code.let(end.plus(1 - stride)), stride, entry -> {
                if (style.isScalar()) {
                    sums.set(single.add(
                            sums.get(),
                            IntStream.range(0, stride)
                                    .mapToObj(ahead -> term.apply(entry, ahead))
                                    .reduce(single::add)
                                    .orElseThrow()));
                } else {
                    lanes.accumulate(sums, x.indexed(column.apply(entry)), lanes.load(value.apply(entry)));
                }
            });
            Code.Variable<Reals> sum = code.variable(lanes.total(sums.get()));
            // Each sum waits for the one before, and an addition takes less time than a fused operation.
            code.stepUpTo(next, end, 1, entry -> sum.set(single.add(sum.get(), term.apply(entry, 0))));
            single.addTo(y.element(row, style.valueBytes()), sum.get());
        });
    }
}
