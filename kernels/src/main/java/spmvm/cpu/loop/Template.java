package spmvm.cpu.loop;

/**
 * Says what a loop computes. Java's own {@code for} and {@code if} run while it builds the tree, so they unroll and specialise; those of
 * {@link Code} end up in the loop. Templates are records, since equal ones share their compiled loop.
 */
public interface Template extends LoopSource {
    LoopStyle style();

    void write(Code code);

    @Override
    default Loop compile(LoopCompiler compiler, Arguments arguments) {
        return compiler.compile(this, arguments);
    }

    /** What tells it from others of its class in a listing's name, if anything. */
    default String detail() {
        return "";
    }

    /** Where the entries or slots of some made-up items start, on which a loop can be tried. They take each way through its branches. None if there are no such items. */
    default int[] trainingStarts() {
        return new int[] {0, 7, 7, 16, 17, 21};
    }
}
