package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.util.Objects.requireNonNull;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.ConvertInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.HashMap;
import java.util.Map;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Expression;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Routine;

/**
 * Writes whole numbers and addresses as bytecode, and keeps the variables.
 *
 * <p>All memory is read through one segment that spans the address space. The JIT drops that segment's bounds check if it can tell that the address is
 * not negative. So addresses are built from masked and unsigned parts. Where x is on the heap, a pointer into it is an index of its array.
 */
final class NumberWriter {

    static final long ADDRESS_MASK = (1L << 57) - 1;

    private final CodeBuilder out;
    private final LoopStyle style;
    private final Map<Expression<?>, Integer> slots = new HashMap<>();

    /** The counters of loops that are written out once for each round. */
    private final Map<Int, Integer> constants = new HashMap<>();

    NumberWriter(CodeBuilder out, LoopStyle style) {
        this.out = out;
        this.style = style;
        slots.put(Routine.FROM, out.parameterSlot(Compiled.FROM));
        slots.put(Routine.TO, out.parameterSlot(Compiled.TO));
    }

    boolean isOnHeap(Pointer pointer) {
        return pointer.elements() == Elements.X && Jit.HOTSPOT.keepsXOnHeap(style);
    }

    TypeKind kindOf(Expression<?> value) {
        return switch (value) {
            case Int number -> number.isIndex() ? TypeKind.LONG : TypeKind.INT;
            case Pointer pointer -> isOnHeap(pointer) ? TypeKind.INT : TypeKind.LONG;
            case Reals reals ->
                reals.lanes() > 1
                        ? TypeKind.REFERENCE
                        : TypeKind.from(Bytecode.Scalar.of(Elements.RESULTS, style).type);
        };
    }

    void allocate(Expression<?> variable) {
        slots.put(variable, out.allocateLocal(kindOf(variable)));
    }

    void load(Expression<?> variable) {
        out.loadLocal(kindOf(variable), requireNonNull(slots.get(variable), variable::toString));
    }

    /** Takes the value from the stack. A mask shows the JIT its range, and keeps it from counting a loop's rounds: it would then add loops before and after, which cost more than a short row does. */
    void store(Expression<?> variable, boolean masked) {
        if (masked && kindOf(variable) == TypeKind.LONG) {
            out.loadConstant(variable instanceof Pointer ? ADDRESS_MASK : Integer.MAX_VALUE)
                    .land();
        }
        out.storeLocal(kindOf(variable), requireNonNull(slots.get(variable), variable::toString));
    }

    void withConstant(Int counter, int value, Runnable body) {
        constants.put(counter, value);
        body.run();
        constants.remove(counter);
    }

    private Int resolved(Int number) {
        Integer constant = constants.get(number);
        return constant == null ? number : Int.of(constant);
    }

    /** As a long or as an int. */
    void push(Int number, boolean asLong) {
        switch (resolved(number)) {
            case Int.Constant(int value) -> out.loadConstant(value);
            case Int.Named variable -> load(variable);
            case Int.Read(Pointer from) -> {
                Bytecode.read(out, () -> push(from), Bytecode.Scalar.of(from.elements(), style));
                if (from.elements() == Elements.BYTES) {
                    out.loadConstant(0xFF).iand();
                }
            }
            case Int.Binary binary -> push(binary);
        }
        if (asLong != number.isIndex()) {
            out.with(ConvertInstruction.of(asLong ? Opcode.I2L : Opcode.L2I));
        }
    }

    private void push(Int.Binary binary) {
        boolean wide = binary.isIndex();
        push(binary.left(), wide);
        push(binary.right(), wide);
        ClassDesc type = wide ? CD_long : CD_int;
        out.with(
                switch (binary.operator()) {
                    case PLUS -> OperatorInstruction.of(wide ? Opcode.LADD : Opcode.IADD);
                    case MINUS -> OperatorInstruction.of(wide ? Opcode.LSUB : Opcode.ISUB);
                    case TIMES -> OperatorInstruction.of(wide ? Opcode.LMUL : Opcode.IMUL);
                    case DIVIDED -> OperatorInstruction.of(wide ? Opcode.LDIV : Opcode.IDIV);
                    case AND -> OperatorInstruction.of(wide ? Opcode.LAND : Opcode.IAND);
                    case MIN ->
                        InvokeInstruction.of(
                                Opcode.INVOKESTATIC,
                                out.constantPool()
                                        .methodRefEntry(Bytecode.MATH, "min", MethodTypeDesc.of(type, type, type)));
                });
    }

    void push(Pointer pointer) {
        switch (pointer) {
            case Pointer.Named variable -> load(variable);
            case Pointer.Offset(Pointer base, Int index, long stride)
            when isOnHeap(base) -> {
                push(base);
                push(index.times(Math.toIntExact(stride)), false);
                out.iadd();
            }
            case Pointer.Offset(Pointer base, Int index, long stride) -> {
                push(base);
                pushDistance(resolved(index), stride * base.elements().bytes(style));
                out.ladd();
            }
        }
    }

    private void pushDistance(Int index, long bytesEach) {
        if (index instanceof Int.Constant(int count)) {
            out.loadConstant(count * bytesEach);
            return;
        }
        push(index, true);
        boolean isNarrow =
                index instanceof Int.Read(Pointer from) && from.elements().bytes(style) < Integer.BYTES;
        if (!index.isIndex() && !isNarrow) {
            out.loadConstant(0xFFFF_FFFFL).land();
        }
        if (bytesEach != 1) {
            out.loadConstant(bytesEach).lmul();
        }
    }

    /** Jumps unless the first number is less than the second. */
    void unlessLess(Int smaller, Int larger, Label target) {
        boolean wide = smaller.isIndex() || larger.isIndex();
        push(smaller, wide);
        push(larger, wide);
        if (wide) {
            out.lcmp().ifge(target);
        } else {
            out.if_icmpge(target);
        }
    }
}
