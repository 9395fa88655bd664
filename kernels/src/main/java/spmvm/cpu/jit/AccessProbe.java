package spmvm.cpu.jit;

import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.team.FreshMemory;
import spmvm.matrix.Precision;
import spmvm.timing.Chooser;
import spmvm.timing.PairedComparison;

/** Times the ways of reading x on this machine, with a small matrix that stays in the second-level cache. */
public final class AccessProbe {
    private static final int ENTRIES = 8192;
    private static final int COLUMNS = 1024;
    private static final int SLOTS_PER_CHUNK = 16;
    private static final int CALLS_PER_SAMPLE = 50;

    /** Where the JIT compiles in the background, a loop may need this long to reach its speed. */
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private static final Map<Subject, AccessCosts> MEASURED = new ConcurrentHashMap<>();

    private record Subject(LoopCompiler compiler, LoopStyle loads) {}

    private AccessProbe() {}

    /** Measures once in a process, which takes about a second. */
    public static AccessCosts costs(LoopCompiler compiler, Precision precision, int bits) {
        return MEASURED.computeIfAbsent(
                new Subject(compiler, LoopStyle.of(precision, bits, XAccess.LOADS)),
                subject -> measure(compiler, subject.loads()));
    }

    private static AccessCosts measure(LoopCompiler compiler, LoopStyle loads) {
        if (FreshMemory.CHECKED || loads.bits() > compiler.vectors().bits()) {
            return new AccessCosts(
                    AccessCosts.COMPILED_NANOS,
                    2 * AccessCosts.COMPILED_NANOS,
                    null); // Tests check addresses and emulate vectors, so their times mean nothing.
        }
        try (FreshMemory memory = new FreshMemory()) {
            Function<ProbeLoop, Chooser.Candidate> timer =
                    template -> new Probe(template, compiler, memory).onceCompiled();
            Chooser<Chooser.Candidate> chooser =
                    new Chooser<>(Chooser.Rules.MACHINE, timer.apply(new ProbeLoop(loads, false)));
            PairedComparison.Outcome consecutive = chooser.compare(timer.apply(new ProbeLoop(loads, true)));
            double loadsNanos = 1e9 * consecutive.holderSeconds();
            Double gatherNanos = null;
            if (compiler.vectors().gather()) {
                ProbeLoop gather = new ProbeLoop(LoopStyle.of(loads.precision(), loads.bits(), XAccess.GATHER), false);
                PairedComparison.Outcome race = chooser.challenge(timer.apply(gather));
                // Only the costs are kept, so they must rank the two as the race did.
                gatherNanos = loadsNanos
                        / (race.takesChallenger() ? Math.max(race.speedup(), 1.001) : Math.min(race.speedup(), 1));
            }
            return new AccessCosts(loadsNanos / consecutive.speedup(), loadsNanos, gatherNanos);
        }
    }

    private static final class Probe {
        private final Loop loop;

        private final int chunks;
        private final int[] scratch = new int[Loop.SCRATCH_INTS];

        Probe(ProbeLoop template, LoopCompiler compiler, FreshMemory memory) {
            LoopStyle style = template.style();

            chunks = ENTRIES / SLOTS_PER_CHUNK / (ProbeLoop.VECTORS * style.lanes());
            int[] starts = IntStream.rangeClosed(0, chunks)
                    .map(chunk -> chunk * SLOTS_PER_CHUNK)
                    .toArray();
            int[] columns = new SplittableRandom(0)
                    .ints(ENTRIES, 0, COLUMNS)
                    .map(column -> compiler.encodeColumn(style, column))
                    .toArray();
            Arguments arguments = Arguments.NONE
                    .with(Operand.FIRST_SLOT, memory.copyOf(starts))
                    .with(Operand.COLUMNS, memory.copyOf(columns))
                    .with(Operand.VALUES, zeros(ENTRIES, memory))
                    .with(
                            Operand.X,
                            compiler.keepsXOnHeap(style) ? style.precision().newArray(COLUMNS) : zeros(COLUMNS, memory))
                    .with(Operand.Y, zeros(COLUMNS, memory));
            loop = compiler.compile(template, arguments);
        }

        /** They are written, since untouched pages would all be the same one. */
        private static MemorySegment zeros(int count, FreshMemory memory) {
            return memory.allocate((long) Double.BYTES * count).fill((byte) 0);
        }

        /** Runs the loop until the JIT has compiled it, and returns a timer that gives the seconds for each entry. */
        Chooser.Candidate onceCompiled() {
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            while (nanosPerEntry(1) > AccessCosts.COMPILED_NANOS && System.nanoTime() < deadline) {
                Thread.onSpinWait();
            }
            int calls = System.nanoTime() < deadline ? CALLS_PER_SAMPLE : 1;
            return () -> 1e-9 * nanosPerEntry(calls);
        }

        private double nanosPerEntry(int calls) {
            long start = System.nanoTime();
            for (int call = 0; call < calls; call++) {
                loop.multiply(0, chunks, scratch);
            }
            return (double) (System.nanoTime() - start) / calls / ENTRIES;
        }
    }

    /** The inner loop of SELL, which reads x by its columns or, for comparison, straight through. */
    private record ProbeLoop(LoopStyle style, boolean consecutive) implements Template {
        static final int VECTORS = 2;

        @Override
        public void write(Code code) {
            int lanes = style.lanes();
            Pointer firstSlot = code.array(Operand.FIRST_SLOT);
            Pointer x = code.array(Operand.X);
            Pointer y = code.array(Operand.Y);
            Pointer column = code.variable("column", code.array(Operand.COLUMNS));
            Pointer value = code.variable("value", code.array(Operand.VALUES));
            code.forEach("chunk", chunk -> {
                List<Reals> sums = code.sums(VECTORS, lanes);
                code.repeat(firstSlot.plus(chunk).plus(1).read().minus(firstSlot.read(chunk)), () -> {
                    Pointer stretch = consecutive
                            ? code.let("stretch", x.plus(column.read().and(Byte.MAX_VALUE)))
                            : x;
                    for (int v = 0; v < VECTORS; v++) {
                        Reals factor = consecutive
                                ? stretch.plus(v * lanes).load(lanes)
                                : x.gather(column.plus(v * lanes), lanes);
                        code.accumulate(
                                sums.get(v), factor, value.plus(v * lanes).load(lanes));
                    }
                    code.advance(column, VECTORS * lanes);
                    code.advance(value, VECTORS * lanes);
                });
                for (int v = 0; v < VECTORS; v++) {
                    code.addTo(y.plus(v * lanes), sums.get(v));
                }
            });
        }
    }
}
