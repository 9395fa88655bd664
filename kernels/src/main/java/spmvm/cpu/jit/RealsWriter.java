package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_VarHandle;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.List;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;

/** Writes real numbers as bytecode, and vectors of them as calls of the Vector API. */
final class RealsWriter {

    /** Leaves cache lines free around the used part of the scratch array, which other threads' arrays may border. */
    private static final int FIRST_SCRATCH = 44;

    private static final int USED_SCRATCH = 128;

    private final CodeBuilder out;
    private final LoopStyle style;
    private final NumberWriter numbers;
    private final Bytecode.Scalar real;
    private final ClassDesc vector;
    private final boolean isDouble;

    /** The local variables that hold the masks for blending. Mask b selects each lane whose number has bit b set. */
    private final List<Integer> masks = new ArrayList<>();

    /** The slot of x's array, or of the address from which byte offsets count. */
    private int xSlot;

    private int gathers;

    RealsWriter(CodeBuilder out, LoopStyle style, NumberWriter numbers) {
        this.out = out;
        this.style = style;
        this.numbers = numbers;
        real = Bytecode.Scalar.of(Elements.RESULTS, style);
        vector = real.vector();
        isDouble = real == Bytecode.Scalar.DOUBLE;
    }

    /** Before the loops. The JIT drops what a routine does not use. */
    void prepareGathers(Pointer x) {
        if (numbers.isOnHeap(x)) {
            xSlot = out.allocateLocal(TypeKind.REFERENCE);
            out.aload(out.parameterSlot(Compiled.HEAP_X))
                    .checkcast(real.type.arrayType())
                    .astore(xSlot);
            return;
        }
        xSlot = out.allocateLocal(TypeKind.LONG);
        numbers.push(x);
        // The lower limit changes nothing, but shows the JIT that adding any int leaves the address positive.
        out.loadConstant(Jit.X_BIAS)
                .ladd()
                .loadConstant(NumberWriter.ADDRESS_MASK)
                .land()
                .loadConstant(Jit.X_BIAS)
                .invokestatic(Bytecode.MATH, "max", MethodTypeDesc.of(CD_long, CD_long, CD_long))
                .lstore(xSlot);
        // The JIT has no masks of two lanes on x86, so there the second lane is inserted.
        for (int bit = 0; style.lanes() > 2 && 1 << bit < style.lanes(); bit++) {
            push(Reals.zero(style.lanes()));
            pushFromTable("_LANE_BITS", bit * Bytecode.MOST_LANES, style.lanes());
            masks.add(out.allocateLocal(TypeKind.REFERENCE));
            out.invokevirtual(vector, "lt", MethodTypeDesc.of(Bytecode.MASK, Bytecode.VECTOR))
                    .astore(masks.getLast());
        }
    }

    void push(Reals value) {
        switch (value) {
            case Reals.Named variable -> numbers.load(variable);
            case Reals.Zero(int lanes) ->
                spread(() -> out.loadConstant(isDouble ? (ConstantDesc) 0.0 : (ConstantDesc) 0.0f), lanes);
            case Reals.LeadingOnes(int ones, int lanes) ->
                pushFromTable("_ONES_THEN_ZEROS", Bytecode.MOST_LANES - ones, lanes);
            case Reals.Load(Pointer from, int lanes) -> load(from, lanes);
            case Reals.Spread(Reals single, int lanes) -> spread(() -> push(single), lanes);
            case Reals.Gather gather when numbers.isOnHeap(gather.base()) && gather.lanes() > 1 -> gather(gather);
            case Reals.Gather gather -> assemble(gather, 0, gather.lanes());
            case Reals.Pick pick -> pick(pick);
            case Reals.Binary binary -> push(binary);
            case Reals.MultiplyAdd sum -> push(sum);
            case Reals.Total(Reals all) -> {
                ClassDesc operator = Bytecode.vectorApi("VectorOperators$Associative");
                push(all);
                out.getstatic(Bytecode.vectorApi("VectorOperators"), "ADD", operator)
                        .invokevirtual(vector, "reduceLanes", MethodTypeDesc.of(real.type, operator));
            }
            case Reals.Lane(Reals all, int index) -> {
                push(all);
                out.loadConstant(index).invokevirtual(vector, "lane", MethodTypeDesc.of(real.type, CD_int));
            }
        }
    }

    private void push(Reals.Binary binary) {
        push(binary.left());
        push(binary.right());
        record Forms(String method, Opcode ofDoubles, Opcode ofFloats) {}
        Forms forms = switch (binary.operator()) {
            case PLUS -> new Forms("add", Opcode.DADD, Opcode.FADD);
            case MINUS -> new Forms("sub", Opcode.DSUB, Opcode.FSUB);
            case TIMES -> new Forms("mul", Opcode.DMUL, Opcode.FMUL);
        };
        if (binary.lanes() == 1) {
            out.with(OperatorInstruction.of(isDouble ? forms.ofDoubles() : forms.ofFloats()));
        } else {
            out.invokevirtual(vector, forms.method(), MethodTypeDesc.of(vector, Bytecode.VECTOR));
        }
    }

    private void push(Reals.MultiplyAdd term) {
        if (!JvmVectors.HAS_FMA) {
            push(term.left().times(term.right()).plus(term.sum()));
            return;
        }
        List.of(term.left(), term.right(), term.sum()).forEach(this::push);
        if (term.lanes() == 1) {
            out.invokestatic(Bytecode.MATH, "fma", MethodTypeDesc.of(real.type, real.type, real.type, real.type));
        } else {
            out.invokevirtual(vector, "fma", MethodTypeDesc.of(vector, Bytecode.VECTOR, Bytecode.VECTOR));
        }
    }

    private void spread(Runnable single, int lanes) {
        if (lanes == 1) {
            single.run();
            return;
        }
        real.pushSpecies(out, lanes);
        single.run();
        out.invokestatic(vector, "broadcast", MethodTypeDesc.of(vector, Bytecode.SPECIES, real.type));
    }

    private void pushFromTable(String table, int index, int lanes) {
        ClassDesc owner = Bytecode.describe(Bytecode.class);

        fromArray(
                () -> out.getstatic(owner, real.name() + table, real.type.arrayType())
                        .loadConstant(index),
                lanes);
    }

    private void fromArray(Runnable arrayAndIndex, int lanes) {
        if (lanes == 1) {
            arrayAndIndex.run();
            out.arrayLoad(TypeKind.from(real.type));
            return;
        }
        real.pushSpecies(out, lanes);
        arrayAndIndex.run();
        out.invokestatic(
                vector, "fromArray", MethodTypeDesc.of(vector, Bytecode.SPECIES, real.type.arrayType(), CD_int));
    }

    private void load(Pointer from, int lanes) {
        Bytecode.Scalar stored = Bytecode.Scalar.of(from.elements(), style);
        if (numbers.isOnHeap(from)) {
            Runnable place = () -> {
                out.aload(xSlot);
                numbers.push(from);
            };
            fromArray(place, lanes);
        } else if (lanes == 1) {
            Bytecode.read(out, () -> numbers.push(from), stored);
            out.conversion(TypeKind.from(stored.type).asLoadable(), TypeKind.from(real.type));
        } else {
            Bytecode.readWidened(out, () -> numbers.push(from), stored, real, lanes);
        }
    }

    void store(Pointer target, Reals value) {
        if (value.lanes() == 1) {
            Bytecode.pushConstant(out, real.name(), CD_VarHandle);
            Bytecode.pushPlace(out, () -> numbers.push(target), real.bytes);
            push(value);
            out.invokevirtual(CD_VarHandle, "set", MethodTypeDesc.of(CD_void, Bytecode.SEGMENT, CD_long, real.type));
            return;
        }
        push(value);
        Bytecode.pushPlace(out, () -> numbers.push(target), value.lanes() * real.bytes);
        Bytecode.pushConstant(out, "NATIVE_ORDER", Bytecode.ORDER);
        out.invokevirtual(
                vector, "intoMemorySegment", MethodTypeDesc.of(CD_void, Bytecode.SEGMENT, CD_long, Bytecode.ORDER));
    }

    /** The Vector API takes a gather's indices from a Java array, so they pass through one. */
    private void gather(Reals.Gather gather) {
        ClassDesc ints = CD_int.arrayType();
        int place = FIRST_SCRATCH + gathers++ * gather.lanes() % USED_SCRATCH;
        Bytecode.readWidened(
                out,
                () -> numbers.push(gather.indices()),
                Bytecode.Scalar.of(gather.indices().elements(), style),
                Bytecode.Scalar.INT,
                gather.lanes());
        out.aload(out.parameterSlot(Compiled.SCRATCH))
                .loadConstant(place)
                .invokevirtual(Bytecode.Scalar.INT.vector(), "intoArray", MethodTypeDesc.of(CD_void, ints, CD_int));
        real.pushSpecies(out, gather.lanes());
        out.aload(xSlot);
        numbers.push(gather.base());
        out.aload(out.parameterSlot(Compiled.SCRATCH))
                .loadConstant(place)
                .invokestatic(
                        vector,
                        "fromArray",
                        MethodTypeDesc.of(vector, Bytecode.SPECIES, real.type.arrayType(), CD_int, ints, CD_int));
    }

    /** Without a gather: each element is broadcast to a whole vector, and a tree of blends keeps one lane of each. */
    private void assemble(Reals.Gather gather, int firstLane, int count) {
        if (count == 1) {
            spread(() -> pushElement(gather, firstLane), gather.lanes());
            return;
        }
        assemble(gather, firstLane, count / 2);
        if (gather.lanes() == 2) {
            out.iconst_1();
            pushElement(gather, 1);
            out.invokevirtual(vector, "withLane", MethodTypeDesc.of(vector, CD_int, real.type));
        } else {
            assemble(gather, firstLane + count / 2, count / 2);
            out.aload(masks.get(Integer.numberOfTrailingZeros(count / 2)))
                    .invokevirtual(vector, "blend", MethodTypeDesc.of(vector, Bytecode.VECTOR, Bytecode.MASK));
        }
    }

    private void pushElement(Reals.Gather gather, int lane) {
        Pointer indices = gather.indices();
        if (numbers.isOnHeap(gather.base())) {
            load(gather.base().plus(indices.read()), 1);
            return;
        }
        boolean isByteOffset = indices.elements() == Elements.COLUMNS && Jit.storesByteOffsets(style);
        Runnable address = () -> {
            if (isByteOffset) {
                out.lload(xSlot);
            } else {
                numbers.push(gather.base());
            }
            pushIndex(indices, lane, gather.lanes(), isByteOffset);
            if (!isByteOffset) {
                out.loadConstant((long) real.bytes).lmul();
            }
            out.ladd();
        };
        Bytecode.read(out, address, real);
    }

    /** As a long. The JIT reads a word that holds several only once. */
    private void pushIndex(Pointer indices, int lane, int lanes, boolean signed) {
        int bits = indices.elements().bytes(style) * Byte.SIZE;
        int perWord = LoopStyle.wordBits(bits) / bits;
        if (lanes < perWord || !style.indicesInWords()) {
            numbers.push(indices.plus(lane).read(), true);
        } else {
            Runnable word = () -> numbers.push(indices.plus(lane / perWord * perWord));
            if (perWord * bits == Long.SIZE) {
                Bytecode.read(out, word, Bytecode.Scalar.LONG);
            } else {
                Bytecode.read(out, word, Bytecode.Scalar.INT);
                out.i2l().loadConstant(0xFFFF_FFFFL).land();
            }
            out.loadConstant(lane % perWord * bits).lshr();
            if (signed && lane % perWord == 0) {
                out.l2i().i2l();
            }
        }
        if (!signed) {
            out.loadConstant((1L << bits) - 1).land();
        }
    }

    private void pick(Reals.Pick pick) {
        Bytecode.Scalar longs = Bytecode.Scalar.LONG;
        Bytecode.readWidened(out, () -> numbers.push(pick.indices()), Bytecode.Scalar.BYTE, longs, pick.lanes());
        for (Pointer half : List.of(pick.base(), pick.base().plus(pick.lanes()))) {
            load(half, pick.lanes());
            longs.reinterpret(out);
        }
        out.invokevirtual(
                longs.vector(), "selectFrom", MethodTypeDesc.of(longs.vector(), Bytecode.VECTOR, Bytecode.VECTOR));
        real.reinterpret(out);
    }
}
