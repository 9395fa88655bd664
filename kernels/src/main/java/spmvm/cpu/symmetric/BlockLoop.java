package spmvm.cpu.symmetric;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.JvmVectors;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;

/**
 * Chunks {@code [from, to)} of {@link BlockRows}. The lanes run along a block's row. Each such row is multiplied by x at
 * the block's column for its own sum, and by its own element of x for the mirror image.
 *
 * <p>x and y have gaps that fill each block up to whole vectors. The lanes there load the next row's values, and
 * multiply them by zeros.
 */
record BlockLoop(LoopStyle style, int size, int height, int offsetBytes) implements Template {
    /** With the narrowest vectors that hold a block's row, or else the widest there are. */
    static BlockLoop of(LoopStyle widest, BlockRows blocks, int offsetBytes) {
        int lanes = Math.max(
                Integer.highestOneBit(2 * blocks.size - 1),
                JvmVectors.NARROWEST_BITS / Byte.SIZE / widest.valueBytes());
        return new BlockLoop(widest.narrowedTo(blocks.size == 1 ? 1 : lanes), blocks.size, blocks.height, offsetBytes);
    }

    /** The places that a block takes in x and y. */
    int stride() {
        return Math.ceilDiv(size, style.lanes()) * style.lanes();
    }

    @Override
    public void write(Code code) {
        Lanes lanes = new Lanes(code, style);
        Word starts = code.operand(Operands.Name.STARTS);
        Word targets = code.operand(Operands.Name.TARGETS);
        Word bases = code.operand(Operands.Name.BASES);
        Word allX = code.operand(Operands.Name.X);
        Word allY = code.operand(Operands.Name.Y);

        long blockBytes = (long) size * size * style.valueBytes();
        long strideBytes = (long) stride() * style.valueBytes();
        Int firstSlot = code.let(starts.element(code.from(), Integer.BYTES).readInt());
        Code.Cursor offsets =
                code.cursor(code.operand(Operands.Name.COLUMNS).element(firstSlot, (long) height * offsetBytes));
        Code.Cursor values = code.cursor(code.operand(Operands.Name.VALUES)
                .element(
                        firstSlot,
                        height * blockBytes)); // The gaps of y must stay 0. Where a row is one vector, masking
        // x once does that; else each block's last vector is masked.
        Reals mask = stride() == size ? lanes.zero() : code.let(lanes.leadingOnes(size % lanes.count()));
        UnaryOperator<Reals> masked =
                size < lanes.count() ? own -> lanes.multiply(own, mask) : UnaryOperator.identity();
        code.forEach(code.from(), code.to(), 1, chunk -> {
            Word start = code.let(starts.element(chunk, Integer.BYTES));
            Word blockRows = code.let(targets.element(chunk, (long) Integer.BYTES * height));
            Int base = code.let(bases.element(chunk, Integer.BYTES).readInt());
            Word x = code.let(allX.element(base, strideBytes).bounded());
            Word images = code.let(allY.element(base, strideBytes).bounded());
            List<Code.Variable<Reals>> sums = code.variables(height * size, lanes.zero());
            List<Reals> ownX = IntStream.range(0, height * size)
                    .mapToObj(row -> code.let(masked.apply(lanes.broadcast(elementOfRow(allX, blockRows, row)))))
                    .toList();
            code.repeat(start.plus(Integer.BYTES).readInt().minus(start.readInt()), () -> {
                for (int lane = 0; lane < height; lane++) {
                    Word column = code.let(offsets.at((long) lane * offsetBytes)
                            .readUnsigned(offsetBytes)
                            .times(strideBytes));
                    for (int first = 0; first < size; first += lanes.count()) {
                        long along = (long) first * style.valueBytes();
                        Reals factor = code.let(lanes.load(x.plus(column).plus(along)));
                        Word image = code.let(images.plus(column).plus(along));
                        boolean hasGaps = first > 0 && first + lanes.count() > size;
                        Code.Variable<Reals> mirrored = code.variable(hasGaps ? lanes.zero() : lanes.load(image));
                        for (int row = 0; row < size; row++) {
                            Reals value = code.let(lanes.load(
                                    values.at(lane * blockBytes + (long) row * size * style.valueBytes() + along)));
                            lanes.accumulate(sums.get(lane * size + row), value, factor);
                            lanes.accumulate(mirrored, value, ownX.get(lane * size + row));
                        }
                        lanes.store(
                                image,
                                hasGaps ? lanes.multiplyAdd(mirrored.get(), mask, lanes.load(image)) : mirrored.get());
                    }
                }
                offsets.advance((long) height * offsetBytes);
                values.advance(height * blockBytes);
            });
            for (int row = 0; row < height * size; row++) {
                lanes.single()
                        .addTo(
                                elementOfRow(allY, blockRows, row),
                                lanes.total(sums.get(row).get()));
            }
        });
    }

    private Word elementOfRow(Word vector, Word blockRows, int row) {
        Int blockRow = blockRows.plus((long) (row / size) * Integer.BYTES).readInt();
        return vector.element(blockRow, (long) stride() * style.valueBytes())
                .plus((long) (row % size) * style.valueBytes());
    }
}
