package spmvm.cpu.symmetric;

import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/**
 * Runs of a {@link Halo}, each of so many places. It copies x into their stand-ins, or moves these into y.
 */
record HaloLoop(LoopStyle style, int places, boolean intoY) implements Template {

    static final Operand RUNS = new Operand("runs", Elements.STARTS);
    static final Operand STAND_INS = new Operand("standIns", Elements.RESULTS);

    static HaloLoop of(LoopStyle widest, int places, boolean intoY) {
        return new HaloLoop(widest.narrowedTo(Integer.lowestOneBit(places)), places, intoY);
    }

    @Override
    public void write(Code code) {
        int lanes = style.lanes();
        Pointer runs = code.array(RUNS);
        Pointer vector = code.array(intoY ? Operand.Y : Operand.X);
        Pointer standIns = code.array(STAND_INS);
        code.forEach("run", run -> {
            Pointer home = code.let("home", vector.plus(runs.read(run), places));
            Pointer standIn = code.let("standIn", standIns.plus(run, places));
            for (int along = 0; along < places; along += lanes) {
                if (intoY) {
                    code.addTo(home.plus(along), standIn.plus(along).load(lanes));
                }
                code.store(
                        standIn.plus(along),
                        intoY ? Reals.zero(lanes) : home.plus(along).load(lanes));
            }
        });
    }
}
