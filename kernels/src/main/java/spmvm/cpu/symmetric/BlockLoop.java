package spmvm.cpu.symmetric;

import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/**
 * Chunks of {@link BlockRows}. The lanes run along a block's row. Each such row is multiplied by x at
 * the block's column for its own sum, and by its own element of x for the mirror image.
 *
 * <p>x and y have gaps that fill each block up to whole vectors. The lanes there load the next row's values, and
 * multiply them by zeros.
 */
record BlockLoop(LoopStyle style, int size, int height, int offsetBytes, StoredValues.Reading reading)
        implements Template {

    static final Operand BLOCK_ROWS = new Operand("blockRows", Elements.INTS);
    static final Operand BASES = new Operand("bases", Elements.INTS);

    static Operand offsets(int bytes) {
        return new Operand("offsets", Elements.ofWidth(bytes));
    }

    /** With the narrowest vectors that hold a block's row, or else the widest there are. */
    static BlockLoop of(LoopStyle widest, SymmetricMatrix matrix, int offsetBytes) {
        BlockRows blocks = matrix.blocks;
        int lanes = Math.max(
                Integer.highestOneBit(2 * blocks.size - 1), LoopStyle.NARROWEST_BITS / Byte.SIZE / widest.valueBytes());
        return new BlockLoop(
                widest.narrowedTo(blocks.size == 1 ? 1 : lanes),
                blocks.size,
                blocks.height,
                offsetBytes,
                matrix.values.reading());
    }

    /** The places that a block takes in x and y. */
    int stride() {
        return Math.ceilDiv(size, style.lanes()) * style.lanes();
    }

    @Override
    public void write(Code code) {
        Pointer firstSlot = code.array(Operand.FIRST_SLOT);
        Pointer blockRows = code.array(BLOCK_ROWS);
        Pointer bases = code.array(BASES);
        Pointer offsets = code.array(offsets(offsetBytes));
        Pointer values = code.array(reading.operand());
        Pointer x = code.array(Operand.X);
        Pointer y = code.array(Operand.Y);
        int lanes = style.lanes();
        UnaryOperator<Reals> asEntries = reading.declare(code, lanes);
        int slotValues = height * size * size;
        Int first = code.let("first", firstSlot.read(code.from()));
        Pointer offset = code.variable("offset", offsets.plus(first, height));
        Pointer value = code.variable("value", values.plus(first, slotValues));
        // The gaps of y must stay 0. Where a row is one vector, masking x once does that; else each block's last vector
        // is masked.
        Reals mask = stride() == size
                ? Reals.zero(lanes)
                : code.let("mask", (Reals) new Reals.LeadingOnes(size % lanes, lanes));
        UnaryOperator<Reals> masked = size < lanes ? own -> own.times(mask) : UnaryOperator.identity();
        code.forEach("chunk", chunk -> {
            Pointer own = code.let("own", blockRows.plus(chunk, height));
            Int base = code.let("base", bases.read(chunk));
            Pointer chunkX = code.let("chunkX", x.plus(base, stride()));
            Pointer chunkY = code.let("chunkY", y.plus(base, stride()));
            List<Reals> sums = code.sums(height * size, lanes);
            List<Reals> ownX = IntStream.range(0, height * size)
                    .mapToObj(row -> code.let(
                            "ownX" + row, masked.apply(elementOfRow(x, own, row).broadcast(lanes))))
                    .toList();
            code.repeat(firstSlot.plus(chunk).plus(1).read().minus(firstSlot.read(chunk)), () -> {
                code.prefetch(value, slotValues, slotValues);
                code.prefetch(offset, height, slotValues);
                for (int block = 0; block < height; block++) {
                    Int column = code.let("column" + block, offset.plus(block).read());
                    int row = block * size;
                    Pointer blockX = chunkX.plus(column, stride());
                    Pointer blockY = chunkY.plus(column, stride());

                    addBlock(
                            code,
                            place -> asEntries.apply(
                                    value.plus(row * size + place).load(lanes)),
                            blockX,
                            blockY,
                            sums.subList(row, row + size),
                            ownX.subList(row, row + size),
                            mask);
                }
                code.advance(offset, height);
                code.advance(value, slotValues);
            });
            for (int row = 0; row < height * size; row++) {
                code.addTo(elementOfRow(y, own, row), sums.get(row).total());
            }
        });
    }

    /** x and y point at the block's column, and {@code block} loads its entries from a place on. */
    private void addBlock(
            Code code, IntFunction<Reals> block, Pointer x, Pointer y, List<Reals> sums, List<Reals> ownX, Reals mask) {
        int lanes = style.lanes();
        for (int along = 0; along < size; along += lanes) {
            Reals factor = code.let("factor", x.plus(along).load(lanes));
            Pointer image = code.let("image", y.plus(along));
            boolean hasGaps = along > 0 && along + lanes > size;
            Reals mirrored = code.variable("mirrored", hasGaps ? Reals.zero(lanes) : image.load(lanes));
            for (int row = 0; row < size; row++) {
                Reals entries = code.let("entries", block.apply(row * size + along));
                code.accumulate(sums.get(row), entries, factor);
                code.accumulate(mirrored, entries, ownX.get(row));
            }
            code.store(image, hasGaps ? image.load(lanes).plusProduct(mirrored, mask) : mirrored);
        }
    }

    private Pointer elementOfRow(Pointer vector, Pointer blockRows, int row) {
        return vector.plus(blockRows.plus(row / size).read(), stride()).plus(row % size);
    }
}
