package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_VarHandle;
import static java.lang.constant.ConstantDescs.CD_long;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** The body of {@link Loop#multiply} while a template writes it: its parameters, variables and control flow. */
public final class Code {
    private static final ClassDesc OPERANDS = Bytecode.describe(Operands.class);

    private static final boolean FENCES_ARE_FREE = List.of("amd64", "x86_64").contains(System.getProperty("os.arch"));
    private static final int LINE_BYTES = 64;

    private final CodeBuilder out;

    Code(CodeBuilder out) {
        this.out = out;
    }

    /** A local variable. */
    public final class Variable<T extends Expression<T>> {
        private final int slot;
        private final T reading;

        private Variable(T initial) {
            slot = out.allocateLocal(initial.kind());
            reading = initial.computedBy(code -> code.loadLocal(initial.kind(), slot));
            set(initial);
        }

        public T get() {
            return reading;
        }

        public void set(T value) {
            value.push().accept(out);
            out.storeLocal(value.kind(), slot);
        }
    }

    /** An address that moves through an array. */
    public final class Cursor {
        private final Variable<Word> address;

        private Cursor(Word start) {
            address = variable(start.bounded());
        }

        public Word at(long offset) {
            return address.get().plus(offset);
        }

        public void advance(long bytes) {
            if (bytes != 0) {
                address.set(at(bytes).bounded());
            }
        }
    }

    public <T extends Expression<T>> Variable<T> variable(T initial) {
        return new Variable<>(initial);
    }

    public <T extends Expression<T>> List<Variable<T>> variables(int count, T initial) {
        return Stream.generate(() -> variable(initial)).limit(count).toList();
    }

    /** Computes a value here, once. */
    public <T extends Expression<T>> T let(T value) {
        return variable(value).get();
    }

    public Cursor cursor(Word start) {
        return new Cursor(start);
    }

    public Int from() {
        return new Int(code -> code.iload(code.parameterSlot(1)));
    }

    public Int to() {
        return new Int(code -> code.iload(code.parameterSlot(2)));
    }

    /** Reads one of the operands. Do that before the loops. */
    public Word operand(Operands.Name name) {
        return let(new Word(field(name.name().toLowerCase(Locale.ROOT), CD_long)).bounded());
    }

    Consumer<CodeBuilder> field(String name, ClassDesc type) {
        return code -> code.aload(code.parameterSlot(0)).invokevirtual(OPERANDS, name, MethodTypeDesc.of(type));
    }

    Consumer<CodeBuilder> scratch() {
        return code -> code.aload(code.parameterSlot(3));
    }

    /** Keeps an object in a local variable, and returns the bytecode that reads it. */
    Consumer<CodeBuilder> keep(Consumer<CodeBuilder> object) {
        return let(new Reals(TypeKind.REFERENCE, object)).push();
    }

    void emit(Consumer<CodeBuilder> statement) {
        statement.accept(out);
    }

    /** {@code for (int i = first; i < end; i += step)}. */
    public void forEach(Int first, Int end, int step, Consumer<Int> body) {
        Int limit = let(end);
        Variable<Int> index = variable(first);
        whileLess(index.get(), limit, () -> {
            body.accept(index.get());
            index.set(index.get().plus(step));
        });
    }

    /** Both values are computed anew for each round. */
    public void whileLess(Int smaller, Int larger, Runnable body) {
        Label top = out.newBoundLabel();
        ifLess(smaller, larger, () -> {
            body.run();
            out.goto_(top);
        });
    }

    /** Runs the body so many times, and at least once. */
    public void repeat(Int count, Runnable body) {
        Variable<Int> left = variable(count);
        Label top = out.newBoundLabel();
        body.run();
        left.set(left.get().plus(-1));
        emit(left.get().push());
        out.ifgt(top);
    }

    /** Runs the body for 0, 1, 2 and so on below a count of at most {@code most}. It is written out once for each. */
    public void unrolled(Int count, int most, IntConsumer body) {
        Label done = out.newLabel();
        for (int round = 0; round < most; round++) {
            emit(Int.of(round).push().andThen(count.push()));
            out.if_icmpge(done);
            body.accept(round);
        }
        out.labelBinding(done);
    }

    public void ifLess(Int smaller, Int larger, Runnable body) {
        Label skip = out.newLabel();
        emit(smaller.push().andThen(larger.push()));
        out.if_icmpge(skip);
        body.run();
        out.labelBinding(skip);
    }

    /**
     * Runs the body for as long as an index, which it steps, is below an end. The JIT cannot count this loop's rounds, and
     * so adds no loops before and after it, which would cost more than a short row does.
     */
    public void stepUpTo(Variable<Word> index, Word end, int step, Consumer<Word> body) {
        Label top = out.newBoundLabel();
        Label done = out.newLabel();
        emit(index.get().push().andThen(end.push()));
        out.lcmp().ifge(done);
        body.accept(index.get());
        index.set(index.get().plus(step).and(Integer.MAX_VALUE));
        out.goto_(top).labelBinding(done);
    }

    /**
     * Call this before reading so many bytes into a stream. The JIT likes to issue a round's loads from the last to the
     * first, which upsets the prefetchers. A fence at each cache line keeps them in order, and on x86 is no instruction.
     */
    public void keepOrder(int bytesIntoRound) {
        if (FENCES_ARE_FREE && bytesIntoRound > 0 && bytesIntoRound % LINE_BYTES == 0) {
            out.invokestatic(CD_VarHandle, "acquireFence", MethodTypeDesc.of(CD_void));
        }
    }

    /** Stores a value in the thread's scratch array, so that the JIT cannot drop the code that computes it. */
    public void retain(Int value) {
        emit(scratch()
                .andThen(Int.of(Loop.SCRATCH_INTS / 2).push())
                .andThen(value.push())
                .andThen(CodeBuilder::iastore));
    }
}
