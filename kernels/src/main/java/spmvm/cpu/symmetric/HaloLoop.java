package spmvm.cpu.symmetric;

import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;

/**
 * Runs {@code [from, to)} of a {@link Halo}, each of so many places. It copies x into their stand-ins, or moves these into y.
 */
record HaloLoop(LoopStyle style, int places, boolean intoY) implements Template {

    static HaloLoop of(LoopStyle widest, int places, boolean intoY) {
        return new HaloLoop(widest.narrowedTo(Integer.lowestOneBit(places)), places, intoY);
    }

    @Override
    public void write(Code code) {
        Lanes lanes = new Lanes(code, style);
        Word runs = code.operand(Operands.Name.STARTS);
        Word vector = code.operand(intoY ? Operands.Name.Y : Operands.Name.X);
        Word standIns = code.operand(Operands.Name.SCATTER);
        long runBytes = (long) places * style.valueBytes();
        code.forEach(code.from(), code.to(), 1, run -> {
            Word home = code.let(vector.element(runs.element(run, Integer.BYTES).readInt(), runBytes));
            Word standIn = code.let(standIns.element(run, runBytes));
            for (long along = 0; along < runBytes; along += lanes.bytes()) {
                if (intoY) {
                    lanes.addTo(home.plus(along), lanes.load(standIn.plus(along)));
                    lanes.store(standIn.plus(along), lanes.zero());
                } else {
                    lanes.store(standIn.plus(along), lanes.load(home.plus(along)));
                }
            }
        });
    }
}
