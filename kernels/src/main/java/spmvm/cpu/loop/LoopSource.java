package spmvm.cpu.loop;

/** A loop before it is given its arguments. Most are {@link Template}s, and a hand-written one needs no compiler. */
@FunctionalInterface
public interface LoopSource {
    Loop compile(LoopCompiler compiler, Arguments arguments);
}
