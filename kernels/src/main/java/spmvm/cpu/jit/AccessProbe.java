package spmvm.cpu.jit;

import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import spmvm.cpu.team.FreshMemory;
import spmvm.matrix.Precision;

/** Times the ways of reading x on this machine, with a small matrix that stays in the second-level cache. */
public final class AccessProbe {
    private static final int ENTRIES = 8192;
    private static final int COLUMNS = 1024;
    private static final int SLOTS_PER_CHUNK = 16;
    private static final int CALLS_PER_SAMPLE = 50;
    private static final int SAMPLES = 21;

    /** Where the JIT compiles in the background, a loop may need this long to reach its speed. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final Map<LoopStyle, AccessCosts> MEASURED = new ConcurrentHashMap<>();

    private AccessProbe() {}

    /** Measures once in a process, which takes about a second. */
    public static AccessCosts costs(Precision precision, int bits) {
        return MEASURED.computeIfAbsent(LoopStyle.of(precision, bits, XAccess.LOADS), AccessProbe::measure);
    }

    private static AccessCosts measure(LoopStyle loads) {
        if (FreshMemory.CHECKED || loads.bits() > JvmVectors.HERE.bits()) {
            return new AccessCosts(
                    AccessCosts.COMPILED_NANOS,
                    2 * AccessCosts.COMPILED_NANOS,
                    null); // Tests check addresses and emulate vectors, so their times mean nothing.
        }
        try (FreshMemory memory = new FreshMemory()) {
            List<Contender> contenders = new ArrayList<>(List.of(
                    new Contender(new ProbeLoop(loads, true), memory),
                    new Contender(new ProbeLoop(loads, false), memory)));
            if (JvmVectors.HERE.gather()) {
                contenders.add(new Contender(
                        new ProbeLoop(LoopStyle.of(loads.precision(), loads.bits(), XAccess.GATHER), false), memory));
            }
            long deadline = System.nanoTime() + PATIENCE.toNanos();
            for (Contender contender : contenders) {
                while (contender.nanosPerEntry(1) > AccessCosts.COMPILED_NANOS && System.nanoTime() < deadline) {
                    Thread.onSpinWait();
                }
            }
            double[][] nanos = new double[contenders.size()][SAMPLES];
            int calls = System.nanoTime() < deadline ? CALLS_PER_SAMPLE : 1;
            for (int sample = 0; sample < SAMPLES; sample++) {
                for (int i = 0; i < nanos.length; i++) {
                    nanos[i][sample] = contenders.get(i).nanosPerEntry(calls);
                }
            }
            return new AccessCosts(
                    median(nanos[0]), median(nanos[1]), nanos.length > 2 ? Double.valueOf(median(nanos[2])) : null);
        }
    }

    private static double median(double[] samples) {
        Arrays.sort(samples);
        return samples[samples.length / 2];
    }

    private static final class Contender {
        private final Loop loop;
        private final Operands operands;
        private final int chunks;
        private final int[] scratch = new int[Loop.SCRATCH_INTS];

        Contender(ProbeLoop template, FreshMemory memory) {
            LoopStyle style = template.style();
            loop = Loops.trained(template);
            chunks = ENTRIES / SLOTS_PER_CHUNK / (ProbeLoop.VECTORS * style.lanes());
            int[] starts = IntStream.rangeClosed(0, chunks)
                    .map(chunk -> chunk * SLOTS_PER_CHUNK)
                    .toArray();
            int[] columns = new SplittableRandom(0)
                    .ints(ENTRIES, 0, COLUMNS)
                    .map(style::encodeColumn)
                    .toArray();
            Object xArray = style.precision() == Precision.DOUBLE ? new double[COLUMNS] : new float[COLUMNS];
            operands = Operands.NONE
                    .withEntries(copy(starts, memory), copy(columns, memory), zeros(ENTRIES, memory))
                    .withVectors(zeros(COLUMNS, memory), xArray, zeros(COLUMNS, memory));
        }

        private static long copy(int[] array, FreshMemory memory) {
            return memory.allocate((long) Integer.BYTES * array.length)
                    .copyFrom(MemorySegment.ofArray(array))
                    .address();
        }

        /** They are written, since untouched pages would all be the same one. */
        private static long zeros(int count, FreshMemory memory) {
            return memory.allocate((long) Double.BYTES * count).fill((byte) 0).address();
        }

        double nanosPerEntry(int calls) {
            long start = System.nanoTime();
            for (int call = 0; call < calls; call++) {
                loop.multiply(operands, 0, chunks, scratch);
            }
            return (double) (System.nanoTime() - start) / calls / ENTRIES;
        }
    }

    /** The inner loop of SELL, which reads x by its columns or, for comparison, straight through. */
    private record ProbeLoop(LoopStyle style, boolean consecutive) implements Template {
        static final int VECTORS = 2;

        @Override
        public void write(Code code) {
            Lanes lanes = new Lanes(code, style);
            XReader x = XReader.of(code, style);
            Word starts = code.operand(Operands.Name.STARTS);
            Word y = code.operand(Operands.Name.Y);
            Code.Cursor columns = code.cursor(code.operand(Operands.Name.COLUMNS));
            Code.Cursor values = code.cursor(code.operand(Operands.Name.VALUES));
            code.forEach(code.from(), code.to(), 1, chunk -> {
                Word start = code.let(starts.element(chunk, Integer.BYTES));
                List<Code.Variable<Reals>> sums = code.variables(VECTORS, lanes.zero());
                code.repeat(start.plus(Integer.BYTES).readInt().minus(start.readInt()), () -> {
                    XReader.Stretch stretch = x.from(columns.at(0).readInt().and(Byte.MAX_VALUE));
                    for (int v = 0; v < VECTORS; v++) {
                        int lane = v * lanes.count();
                        Reals factor = consecutive
                                ? stretch.consecutive(lane)
                                : x.indexed(columns.at((long) Integer.BYTES * lane));
                        lanes.accumulate(sums.get(v), factor, lanes.load(values.at((long) v * lanes.bytes())));
                    }
                    columns.advance((long) Integer.BYTES * VECTORS * lanes.count());
                    values.advance((long) VECTORS * lanes.bytes());
                });
                for (int v = 0; v < VECTORS; v++) {
                    lanes.addTo(y.plus((long) v * lanes.bytes()), sums.get(v).get());
                }
            });
        }
    }
}
