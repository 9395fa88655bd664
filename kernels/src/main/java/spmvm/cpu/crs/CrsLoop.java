package spmvm.cpu.crs;

import java.util.function.BiFunction;
import java.util.function.Consumer;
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
    private static final int SCALAR_STRIDE = 8;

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
            // The rest has a sum of its own, which does not wait for the other.
            Code.Variable<Reals> rest = code.variable(single.zero());
            Consumer<Reals> addToRest = product -> rest.set(single.add(rest.get(), product));
            if (style.isScalar()) {
                // A loop would poll for a safepoint at each entry, which is two more loads.
                code.unrolled(
                        code.let(end.narrowed().minus(next.get().narrowed())),
                        stride - 1,
                        ahead -> addToRest.accept(term.apply(next.get(), ahead)));
                next.set(end.and(Integer.MAX_VALUE));
            } else {
                code.stepUpTo(next, end, 1, entry -> addToRest.accept(term.apply(entry, 0)));
            }
            single.addTo(y.element(row, style.valueBytes()), single.add(rest.get(), lanes.total(sums.get())));
        });
    }

    /** Rows that leave each possible rest of scalar code, and one that fills the widest vector twice. */
    @Override
    public int[] trainingStarts() {
        return new int[] {0, 7, 7, 40, 42, 45, 49, 54, 60};
    }
}
