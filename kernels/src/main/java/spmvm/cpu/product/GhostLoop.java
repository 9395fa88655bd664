package spmvm.cpu.product;

import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/**
 * Goes over ghost entries, which stand for places of x or y that another task owns. They come in runs of {@code places}
 * elements. It copies x into them, or adds them to y and leaves zeros.
 */
public record GhostLoop(LoopStyle style, int places, boolean intoY) implements Template {
    /** For each run of ghost entries, the run of the vector that it stands for. */
    public static final Operand RUNS = new Operand("runs", Elements.STARTS);

    public static final Operand GHOSTS = new Operand("ghosts", Elements.RESULTS);

    public static GhostLoop of(LoopStyle widest, int places, boolean intoY) {
        return new GhostLoop(
                widest.withAtMostBits(LoopStyle.HARMLESS_BITS).narrowedTo(Integer.lowestOneBit(places)), places, intoY);
    }

    @Override
    public void write(Code code) {
        int lanes = style.lanes();
        Pointer runs = code.array(RUNS);
        Pointer vector = code.array(intoY ? Operand.Y : Operand.X);
        Pointer ghosts = code.array(GHOSTS);
        code.forEach("run", run -> {
            Pointer home = code.let("home", vector.plus(runs.read(run), places));
            Pointer ghost = code.let("ghost", ghosts.plus(run, places));
            for (int along = 0; along < places; along += lanes) {
                if (intoY) {
                    code.addTo(home.plus(along), ghost.plus(along).load(lanes));
                }
                code.store(
                        ghost.plus(along),
                        intoY ? Reals.zero(lanes) : home.plus(along).load(lanes));
            }
        });
    }
}
