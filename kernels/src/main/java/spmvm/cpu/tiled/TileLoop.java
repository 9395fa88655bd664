package spmvm.cpu.tiled;

import java.nio.ByteOrder;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;

/** Tiles {@code [from, to)}. It is scalar, since neighbouring entries may add to the same element of y. */
record TileLoop(LoopStyle style) implements Template {
    private static final int ENTRIES_PER_ROUND = 8;

    /** Where the low half of an int lies in memory. */
    private static final int COLUMN_BYTE = ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN ? 0 : Character.BYTES;

    @Override
    public void write(Code code) {
        Lanes single = new Lanes(code, style);
        Word starts = code.operand(Operands.Name.STARTS);
        Word targets = code.operand(Operands.Name.TARGETS);
        Word bases = code.operand(Operands.Name.BASES);
        Word offsets = code.operand(Operands.Name.COLUMNS);
        Word values = code.operand(Operands.Name.VALUES);
        Word allX = code.operand(Operands.Name.X);
        Word allY = code.operand(Operands.Name.Y);
        int bytes = style.valueBytes();
        Code.Variable<Word> next = code.variable(
                starts.element(code.from(), Integer.BYTES).readInt().widened().and(Integer.MAX_VALUE));
        code.forEach(code.from(), code.to(), 1, tile -> {
            Word end = code.let(starts.element(tile, Integer.BYTES)
                    .plus(Integer.BYTES)
                    .readInt()
                    .widened());
            Word x = code.let(allX.element(bases.element(tile, Integer.BYTES).readInt(), bytes)
                    .bounded());
            Word y = code.let(allY.element(targets.element(tile, Integer.BYTES).readInt(), bytes)
                    .bounded());
            for (int round : new int[] {ENTRIES_PER_ROUND, 1}) {
                code.stepUpTo(next, code.let(end.plus(1 - round)), round, entry -> {
                    for (int ahead = 0; ahead < round; ahead++) {
                        Word pair = offsets.plus(entry.times(Integer.BYTES)).plus((long) ahead * Integer.BYTES);
                        Reals factor = single.load(x.plus(pair.plus(COLUMN_BYTE)
                                .readUnsigned(Character.BYTES)
                                .times(bytes)));
                        Word sum = code.let(y.plus(pair.plus(Character.BYTES - COLUMN_BYTE)
                                .readUnsigned(Character.BYTES)
                                .times(bytes)));
                        single.store(
                                sum,
                                single.multiplyAdd(
                                        factor,
                                        single.load(
                                                values.plus(entry.times(bytes)).plus((long) ahead * bytes)),
                                        single.load(sum)));
                    }
                });
            }
        });
    }
}
