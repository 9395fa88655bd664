package spmvm.cpu.packed;

import java.util.List;
import java.util.function.IntFunction;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XReader;

/** Chunks {@code [from, to)} of a part of a packed matrix. */
record PackedLoop(LoopStyle style, Encoding encoding) implements Template {
    @Override
    public void write(Code code) {
        Lanes lanes = new Lanes(code, style);
        XReader x = XReader.of(code, style);
        Word y = code.operand(Operands.Name.Y);
        Word plane = code.operand(Operands.Name.PLANE);
        Word starts = code.operand(Operands.Name.STARTS);
        Word targets = code.operand(Operands.Name.TARGETS);
        Int firstSlot = code.let(starts.element(code.from(), Integer.BYTES).readInt());
        long baseBytes = (long) Integer.BYTES * encoding.basesPerSlot();
        long offsetBytes = (long) encoding.columns().bytesPerLane * encoding.offsetsPerSlot();
        long valueBytes = (long) style.valueBytes() * encoding.valuesPerSlot() / encoding.planes();
        Code.Cursor bases = code.cursor(code.operand(Operands.Name.BASES).element(firstSlot, baseBytes));
        Code.Cursor offsets = code.cursor(code.operand(Operands.Name.COLUMNS).element(firstSlot, offsetBytes));
        Code.Cursor values = code.cursor(code.operand(Operands.Name.VALUES).element(firstSlot, valueBytes));
        code.forEach(code.from(), code.to(), 1, chunk -> {
            Word start = code.let(starts.element(chunk, Integer.BYTES));
            List<Code.Variable<Reals>> sums = code.variables(encoding.vectors(), lanes.zero());
            code.repeat(start.plus(Integer.BYTES).readInt().minus(start.readInt()), () -> {
                IntFunction<Reals> factors = factors(code, x, bases, offsets);
                Reals constant = encoding.constant() ? code.let(lanes.broadcast(values.at(0))) : null;
                for (int v = 0; v < encoding.vectors(); v++) {
                    Word value = encoding.planes() > 1
                            ? values.at(0).plus(plane.times(v))
                            : values.at((long) v * lanes.bytes());
                    lanes.accumulate(sums.get(v), factors.apply(v), constant != null ? constant : lanes.load(value));
                }
                bases.advance(baseBytes);
                offsets.advance(offsetBytes);
                values.advance(valueBytes);
            });
            Word rows = code.let(y.element(targets.element(chunk, Integer.BYTES).readInt(), style.valueBytes())
                    .bounded());
            if (encoding.alongRow()) {
                lanes.single()
                        .addTo(
                                rows,
                                lanes.total(sums.stream()
                                        .map(Code.Variable::get)
                                        .reduce(lanes::add)
                                        .orElseThrow()));
            } else {
                for (int v = 0; v < encoding.vectors(); v++) {
                    lanes.addTo(rows.plus((long) v * lanes.bytes()), sums.get(v).get());
                }
            }
        });
    }

    /** The elements of x for each vector of the current slot. */
    private IntFunction<Reals> factors(Code code, XReader x, Code.Cursor bases, Code.Cursor offsets) {
        int width = encoding.columns().bytesPerLane;
        IntFunction<Word> offsetsOf = v -> offsets.at((long) v * style.lanes() * width);
        IntFunction<Reals> factors = switch (encoding.columns()) {
            case UNIT_STRIDE -> {
                XReader.Stretch stretch = x.from(bases.at(0).readInt());
                yield v -> stretch.consecutive(v * style.lanes());
            }
            case WINDOW ->
                v -> x.from(bases.at((long) Integer.BYTES * v).readInt()).picked(offsetsOf.apply(v), style.lanes());
            case BYTE_OFFSETS, SHORT_OFFSETS -> {
                XReader.Stretch stretch = x.from(bases.at(0).readInt());
                yield v -> stretch.at(offsetsOf.apply(v), width);
            }
            case INDICES -> v -> x.indexed(offsetsOf.apply(v));
        };
        if (!encoding.shared()) {
            return factors;
        }
        Reals shared = code.let(factors.apply(0));
        return _ -> shared;
    }
}
