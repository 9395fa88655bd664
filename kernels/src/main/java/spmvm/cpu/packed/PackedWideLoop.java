package spmvm.cpu.packed;

import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Template;
import spmvm.cpu.jit.Word;
import spmvm.cpu.wide.RowSums;
import spmvm.kernel.Operation;

/** Chunks {@code [from, to)} of a part of a packed matrix, times several vectors. It takes a few lanes of a chunk at a time. */
record PackedWideLoop(LoopStyle style, Encoding encoding, Operation operation) implements Template {
    @Override
    public void write(Code code) {
        RowSums sums = new RowSums(code, style, operation, RowSums.rowsInStep(style, operation, encoding.lanes()));
        Word y = code.operand(Operands.Name.Y);
        Word plane = code.operand(Operands.Name.PLANE);
        Word starts = code.operand(Operands.Name.STARTS);
        Word targets = code.operand(Operands.Name.TARGETS);
        Word allBases = code.operand(Operands.Name.BASES);
        Word allOffsets = code.operand(Operands.Name.COLUMNS);
        Word allValues = code.operand(Operands.Name.VALUES);
        long baseBytes = (long) Integer.BYTES * encoding.basesPerSlot();
        long offsetBytes = (long) encoding.columns().bytesPerLane * encoding.offsetsPerSlot();
        int valuesPerPlane = encoding.valuesPerSlot() / encoding.planes();
        long valueBytes = (long) style.valueBytes() * valuesPerPlane;
        code.forEach(
                code.from(),
                code.to(),
                1,
                chunk -> code.forEach(Int.of(0), Int.of(encoding.height()), sums.rows(), lane -> {
                    Word start = code.let(starts.element(chunk, Integer.BYTES));
                    Int firstSlot = code.let(start.readInt());
                    Int vector = code.let(lane.dividedBy(encoding.lanes()));
                    Int laneInVector = lane.and(encoding.lanes() - 1);
                    Word slotValues = allValues.element(firstSlot, valueBytes);
                    Word laneValues = encoding.constant()
                            ? slotValues
                            : encoding.planes() == 1
                                    ? slotValues.element(lane, style.valueBytes())
                                    : slotValues.plus(plane.times(vector)).element(laneInVector, style.valueBytes());
                    Int target = targets.element(chunk, Integer.BYTES).readInt();
                    Word firstY = y.element(encoding.alongRow() ? target : target.plus(lane), operation.rowBytes());
                    sums.addTo(firstY, encoding.alongRow() ? 0 : operation.rowBytes(), panel -> {
                        Code.Cursor bases = code.cursor(allBases.element(firstSlot, baseBytes)
                                .element(
                                        encoding.columns() == Encoding.Columns.WINDOW ? vector : Int.of(0),
                                        Integer.BYTES));
                        Code.Cursor offsets = code.cursor(allOffsets
                                .element(firstSlot, offsetBytes)
                                .element(encoding.shared() ? laneInVector : lane, encoding.columns().bytesPerLane));
                        Code.Cursor values = code.cursor(laneValues);
                        code.repeat(start.plus(Integer.BYTES).readInt().minus(firstSlot), () -> {
                            Int base = encoding.basesPerSlot() == 0
                                    ? Int.of(0)
                                    : code.let(bases.at(0).readInt());
                            for (int row = 0; row < sums.rows(); row++) {
                                int width = encoding.columns().bytesPerLane;
                                Int offset = width == 0
                                        ? lane.plus(row)
                                        : offsets.at((long) row * width)
                                                .readUnsigned(width)
                                                .narrowed();
                                panel.add(
                                        row,
                                        base.plus(offset),
                                        values.at(encoding.constant() ? 0 : (long) row * style.valueBytes()));
                            }
                            bases.advance(baseBytes);
                            offsets.advance(offsetBytes);
                            values.advance(valueBytes);
                        });
                    });
                }));
    }
}
