package spmvm.cpu;

import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.List;
import java.util.stream.Stream;
import spmvm.cpu.jit.Jit;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;
import spmvm.cpu.loop.XAccess;
import spmvm.cpu.product.TouchLoop;
import spmvm.cpu.team.FreshMemory;
import spmvm.cpu.team.Phase;
import spmvm.cpu.team.ThreadTeam;
import spmvm.kernel.MemoryStreams;
import spmvm.matrix.Precision;
import spmvm.support.Lifetime;
import spmvm.support.UnavailableException;

/** The bandwidth benchmarks on the thread team. Each thread streams memory that it was the first to write. */
final class CpuStreams implements MemoryStreams {
    /** The loops count in granules of this many bytes. */
    private static final int GRANULE = 256;

    private static final int STREAMS = 4;
    private static final Operand DATA = new Operand("data", Elements.RESULTS);
    private static final Operand STREAM_LENGTH = new Operand("streamLength", Elements.COUNT);

    private final ThreadTeam team;
    private final LoopStyle style;
    private final Lifetime life;
    private final FreshMemory memory = new FreshMemory();
    private final List<MemorySegment> data;
    private final long shareBytes;

    CpuStreams(long bytes, ThreadTeam team, int bits, Lifetime life) {
        this.life = life;
        this.team = team;
        style = LoopStyle.of(Precision.DOUBLE, bits, XAccess.LOADS);
        shareBytes = share(bytes);
        try {
            data = Stream.generate(() -> memory.allocate(shareBytes + GRANULE))
                    .limit(team.size())
                    .toList();
            memory.requireAvailable("the bandwidth benchmark");
        } catch (UnavailableException tooLarge) {
            memory.close();
            throw tooLarge;
        }
        team.run(thread -> data.get(thread).fill((byte) 0x3F));
    }

    private long share(long bytes) {
        return Math.max(1, bytes / team.size() / (STREAMS * GRANULE)) * STREAMS * GRANULE;
    }

    @Override
    public double read(long bytes, int repetitions) {
        long own = Math.min(shareBytes, share(bytes));
        return own * team.size() / secondsEach(new ReadLoop(style), own / STREAMS, repetitions);
    }

    @Override
    public double copy(int repetitions) {
        return WRITE_ALLOCATE_FACTOR
                * shareBytes
                * team.size()
                / secondsEach(new CopyLoop(style), shareBytes / 2, repetitions);
    }

    private double secondsEach(Template template, long streamBytes, int repetitions) {
        Arguments length = Arguments.NONE.withCount(STREAM_LENGTH, streamBytes / Double.BYTES);

        List<Loop> loops = data.stream()
                .map(own -> length.with(DATA, own).with(Operand.Y, new Arguments.Argument(own, shareBytes)))
                .map(arguments -> Jit.HOTSPOT.compile(template, arguments))
                .toList();
        int[] noScratch = {};
        int granules = (int) (streamBytes / GRANULE);
        try {
            return life.get(() -> team.run(
                            List.<Phase>of(thread -> loops.get(thread).multiply(0, granules, noScratch)), repetitions))
                    / repetitions;
        } finally {
            Reference.reachabilityFence(memory);
        }
    }

    @Override
    public void close() {
        life.close(memory::close);
    }

    /** Sums four streams, as a single one leaves some prefetchers idle. */
    private record ReadLoop(LoopStyle style) implements Template {
        @Override
        public void write(Code code) {
            int lanes = style.lanes();
            Int length = code.count(STREAM_LENGTH);
            Pointer y = code.array(Operand.Y);
            Pointer next = code.variable("next", code.array(DATA));
            List<Reals> sums = code.sums(STREAMS, lanes);
            int step = Math.max(TouchLoop.LINE_BYTES / Double.BYTES, lanes);
            code.forEach("line", code.from(), code.to().times(GRANULE / Double.BYTES / step), 1, _ -> {
                for (int along = 0; along < step; along += lanes) {
                    for (int stream = 0; stream < STREAMS; stream++) {
                        Reals read = next.plus(along).plus(length, stream).load(lanes);
                        code.set(sums.get(stream), sums.get(stream).plus(read));
                    }
                }
                code.advance(next, step);
            });
            // The sum is stored so that the compiler cannot drop the loop.
            code.store(y, sums.stream().reduce(Reals::plus).orElseThrow());
        }
    }

    /** Not a library's copy, whose stores may bypass the cache and void the write-allocate factor. */
    private record CopyLoop(LoopStyle style) implements Template {
        @Override
        public void write(Code code) {
            Int length = code.count(STREAM_LENGTH);
            Pointer next = code.variable("next", code.array(DATA));
            code.forEach("granule", _ -> {
                for (int along = 0; along < GRANULE / Double.BYTES; along += style.lanes()) {
                    code.store(next.plus(along).plus(length), next.plus(along).load(style.lanes()));
                }
                code.advance(next, GRANULE / Double.BYTES);
            });
        }
    }
}
