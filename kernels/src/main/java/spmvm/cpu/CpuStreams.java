package spmvm.cpu;

import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.List;
import java.util.stream.Stream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.jit.XAccess;
import spmvm.cpu.team.FreshMemory;
import spmvm.cpu.team.ThreadTeam;
import spmvm.kernel.MemoryStreams;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;

/** The bandwidth benchmarks on the thread team. Each member streams memory that it was the first to write. */
final class CpuStreams implements MemoryStreams {
    /** The loops count in granules of so many bytes. */
    private static final int GRANULE = 256;

    private static final int STREAMS = 4;

    private final ThreadTeam team;
    private final Loop read;
    private final Loop copy;
    private final FreshMemory memory = new FreshMemory();
    private final List<MemorySegment> data;
    private final long shareBytes;

    CpuStreams(long bytes, ThreadTeam team, int bits) {
        this.team = team;
        LoopStyle style = LoopStyle.of(Precision.DOUBLE, bits, XAccess.LOADS);
        read = Loops.trained(new ReadLoop(style));
        copy = Loops.trained(new CopyLoop(style));
        shareBytes = share(bytes);
        try {
            data = Stream.generate(() -> memory.allocate(shareBytes + GRANULE))
                    .limit(team.size())
                    .toList();
            memory.requireRoom("the bandwidth benchmark");
        } catch (UnavailableException tooLarge) {
            memory.close();
            throw tooLarge;
        }
        team.run(member -> data.get(member).fill((byte) 0x3F));
    }

    private long share(long bytes) {
        return Math.max(1, bytes / team.size() / (STREAMS * GRANULE)) * STREAMS * GRANULE;
    }

    @Override
    public double read(long bytes, int repetitions) {
        long own = Math.min(shareBytes, share(bytes));
        return own * team.size() / secondsEach(read, own / STREAMS, repetitions);
    }

    @Override
    public double copy(int repetitions) {
        return WRITE_ALLOCATE_FACTOR * shareBytes * team.size() / secondsEach(copy, shareBytes / 2, repetitions);
    }

    private double secondsEach(Loop loop, long streamBytes, int repetitions) {
        List<Operands> operands = data.stream()
                .map(own -> Operands.NONE
                        .withEntries(0, 0, own.address())
                        .withChunks(0, 0, streamBytes)
                        .withVectors(0, Operands.NONE.xArray(), own.address() + shareBytes))
                .toList();
        int[] noScratch = {};
        int granules = (int) (streamBytes / GRANULE);
        try {
            return team.run(List.of(member -> loop.multiply(operands.get(member), 0, granules, noScratch)), repetitions)
                    / repetitions;
        } finally {
            Reference.reachabilityFence(memory);
        }
    }

    @Override
    public void close() {
        memory.close();
    }

    /** Sums four streams, as a single one leaves some prefetchers idle. */
    private record ReadLoop(LoopStyle style) implements Template {
        @Override
        public void write(Code code) {
            Lanes lanes = new Lanes(code, style);
            Word plane = code.operand(Operands.Name.PLANE);
            Code.Cursor data = code.cursor(code.operand(Operands.Name.VALUES));
            List<Code.Variable<Reals>> sums = code.variables(STREAMS, lanes.zero());
            int step = Math.max(Long.SIZE, lanes.bytes());
            code.forEach(code.from(), code.to().times(GRANULE / step), 1, _ -> {
                for (int offset = 0; offset < step; offset += lanes.bytes()) {
                    for (int stream = 0; stream < STREAMS; stream++) {
                        sums.get(stream)
                                .set(lanes.add(
                                        sums.get(stream).get(),
                                        lanes.load(data.at(offset).plus(plane.times(stream)))));
                    }
                }
                data.advance(step);
            });
            // The sum is stored so that the JIT cannot drop the loop.
            lanes.store(
                    code.operand(Operands.Name.Y),
                    sums.stream().map(Code.Variable::get).reduce(lanes::add).orElseThrow());
        }
    }

    /** Not a library's copy, whose stores may bypass the cache and void the write-allocate factor. */
    private record CopyLoop(LoopStyle style) implements Template {
        @Override
        public void write(Code code) {
            Lanes lanes = new Lanes(code, style);
            Word plane = code.operand(Operands.Name.PLANE);
            Code.Cursor data = code.cursor(code.operand(Operands.Name.VALUES));
            code.forEach(code.from(), code.to(), 1, _ -> {
                for (int offset = 0; offset < GRANULE; offset += lanes.bytes()) {
                    lanes.store(data.at(offset).plus(plane), lanes.load(data.at(offset)));
                }
                data.advance(GRANULE);
            });
        }
    }
}
