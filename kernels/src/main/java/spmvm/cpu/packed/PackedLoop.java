package spmvm.cpu.packed;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;
import spmvm.packed.Encoding;

/** Chunks of a part of a packed matrix. The style's vectors may be narrower than the encoding's. */
record PackedLoop(LoopStyle style, Encoding encoding) implements Template {

    @Override
    public void write(Code code) {
        PartOperands part = new PartOperands(code, encoding);
        Pointer x = code.array(Operand.X);
        Pointer y = code.array(Operand.Y);
        int lanes = style.lanes();
        int vectors = encoding.height() / lanes;
        int perPlane = encoding.valuesPerPlane();
        Int first = code.let("first", part.firstSlot().read(code.from()));
        Pointer base = code.variable("base", part.bases().plus(first, encoding.basesPerSlot()));
        Pointer offset = code.variable("offset", part.offsets().plus(first, encoding.offsetsPerSlot()));
        Pointer value = code.variable("value", part.values().plus(first, perPlane));
        code.forEach("chunk", chunk -> {
            List<Reals> sums = code.sums(vectors, lanes);
            Pointer ofChunk = part.factors().plus(chunk, encoding.factorsPerChunk());

            List<Reals> ofLanes = IntStream.range(0, encoding.factorsPerChunk() / lanes)
                    .mapToObj(v -> code.let("own" + v, ofChunk.plus(v * lanes).load(lanes)))
                    .toList();
            code.repeat(part.slotsOf(chunk), () -> {
                for (int stream = 0; stream < encoding.planes(); stream++) {
                    code.prefetch(value.plus(part.plane(), stream), perPlane, encoding.height());
                }
                code.prefetch(offset, encoding.offsetsPerSlot(), encoding.height());
                // Near columns take few hints, and so can be asked for much earlier.
                int entries =
                        encoding.columns().bytesPerLane > 1 ? encoding.height() : Math.ceilDiv(encoding.height(), 4);

                code.lookAhead(entries, slots -> prefetchX(code, x, base, offset, slots));
                IntFunction<Reals> factors = factors(code, x, base, offset);
                Reals constant = encoding.constant() ? code.let("constant", value.broadcast(lanes)) : null;
                for (int v = 0; v < vectors; v++) {
                    Pointer own = encoding.planes() > 1
                            ? value.plus(part.plane(), v * lanes / perPlane).plus(v * lanes % perPlane)
                            : value.plus(v * lanes);
                    Reals stored = constant != null ? constant : own.load(lanes);
                    code.accumulate(
                            sums.get(v), factors.apply(v), ofLanes.isEmpty() ? stored : stored.times(ofLanes.get(v)));
                }
                code.advance(base, encoding.basesPerSlot());
                code.advance(offset, encoding.offsetsPerSlot());
                code.advance(value, perPlane);
            });
            Pointer rows = code.let("rows", y.plus(part.targets().read(chunk)));
            if (encoding.alongRow()) {
                code.addTo(rows, sums.stream().reduce(Reals::plus).orElseThrow().total());
            } else if (encoding.shared()) {
                for (int lane = 0; lane < encoding.height(); lane++) {
                    code.addTo(
                            rows.plus(encoding.rowOf(lane)),
                            sums.get(lane / lanes).lane(lane % lanes));
                }
            } else {
                for (int v = 0; v < vectors; v++) {
                    code.addTo(rows.plus(v * lanes), sums.get(v));
                }
            }
        });
    }

    @Override
    public String detail() {
        return encoding.label();
    }

    /** Prefetches x for the slot that lies {@code slots} ahead of the current one. */
    private void prefetchX(Code code, Pointer x, Pointer ownBase, Pointer ownOffset, int slots) {
        Pointer base = ownBase.plus(slots * encoding.basesPerSlot());
        Pointer offset = ownOffset.plus(slots * encoding.offsetsPerSlot());
        switch (encoding.columns()) {
            case UNIT_STRIDE, BYTE_OFFSETS -> code.prefetchStretch(x, base, encoding.height());
            case WINDOW -> code.prefetchRows(x, base, encoding.vectors(), 1);
            case SHORT_OFFSETS ->
                code.prefetchRows(code.let("coming", x.plus(base.read())), offset, encoding.offsetsPerSlot(), 1);
            case INDICES -> code.prefetchRows(x, offset, encoding.offsetsPerSlot(), 1);
        }
    }

    /** The elements of x for each vector of the current slot. */
    private IntFunction<Reals> factors(Code code, Pointer x, Pointer base, Pointer offset) {
        int lanes = style.lanes();
        IntFunction<Pointer> stretchOf =
                v -> code.let("stretch", x.plus(base.plus(v).read()));
        IntFunction<Reals> factors = switch (encoding.columns()) {
            case UNIT_STRIDE -> {
                Pointer stretch = stretchOf.apply(0);
                yield v -> stretch.plus(v * lanes).load(lanes);
            }
            case WINDOW ->
                lanes == encoding.lanes()
                        ? v -> new Reals.Pick(stretchOf.apply(v), offset.plus(v * lanes), lanes)
                        : v -> stretchOf.apply(v * lanes / encoding.lanes()).gather(offset.plus(v * lanes), lanes);
            case BYTE_OFFSETS, SHORT_OFFSETS -> {
                Pointer stretch = stretchOf.apply(0);
                yield v -> stretch.gather(offset.plus(v * lanes), lanes);
            }
            case INDICES -> v -> x.gather(offset.plus(v * lanes), lanes);
        };
        if (!encoding.shared()) {
            return factors;
        }
        List<Reals> shared = IntStream.range(0, encoding.lanes() / lanes)
                .mapToObj(v -> code.let("shared", factors.apply(v)))
                .toList();
        return v -> shared.get(v % shared.size());
    }
}
