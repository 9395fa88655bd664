package spmvm.cpu.jit;

import static java.lang.constant.ConstantDescs.CD_VarHandle;
import static java.lang.constant.ConstantDescs.CD_void;

import java.lang.classfile.CodeBuilder;
import java.lang.classfile.Label;
import java.lang.classfile.TypeKind;
import java.lang.constant.MethodTypeDesc;
import java.util.List;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Expression;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Routine;
import spmvm.cpu.loop.Statement;
import spmvm.cpu.team.FreshMemory;

/** Writes a routine as the body of {@link Compiled#multiply}, in the shapes that HotSpot compiles well. */
final class StatementWriter {

    private static final boolean FENCES_ARE_FREE = List.of("amd64", "x86_64").contains(System.getProperty("os.arch"));
    private static final int LINE_BYTES = 64;

    private final CodeBuilder out;
    private final LoopStyle style;
    private final NumberWriter numbers;
    private final RealsWriter reals;
    private boolean inInnermostLoop;
    private int temporaries;

    private StatementWriter(CodeBuilder out, LoopStyle style) {
        this.out = out;
        this.style = style;
        numbers = new NumberWriter(out, style);
        reals = new RealsWriter(out, style, numbers);
    }

    static void write(Routine routine, CodeBuilder out) {
        CompilerHints.skipQuickCompiler(out);
        StatementWriter writer = new StatementWriter(out, routine.style());
        writer.readOperands(routine.operands());
        routine.body().forEach(writer::write);
        out.return_();
    }

    private void readOperands(List<Operand> operands) {
        for (Operand operand : operands) {
            Expression<?> variable = operand.elements() == Elements.COUNT
                    ? new Int.Named(operand.name(), true)
                    : new Pointer.Named(operand.name(), operand.elements());
            numbers.allocate(variable);
            if (variable instanceof Pointer pointer && numbers.isOnHeap(pointer)) {
                out.iconst_0();
            } else {
                out.aload(out.parameterSlot(Compiled.OPERANDS))
                        .loadConstant(operands.indexOf(operand))
                        .laload();
            }
            numbers.store(variable, true);
        }
        // A loop's y may point outside its array, but its values never do.
        Operand values = operands.stream()
                .filter(operand -> operand.name().equals(Operand.VALUES.name()))
                .findFirst()
                .orElse(null);
        if (values != null && !FreshMemory.CHECKED && CompilerHints.mayLeaveCalls()) {
            CompilerHints.passInliningLimit(
                    out, () -> numbers.push(new Pointer.Named(values.name(), values.elements())));
        }
        if (operands.contains(Operand.X)) {
            reals.prepareGathers(new Pointer.Named(Operand.X.name(), Elements.X));
        }
    }

    private void write(Statement statement) {
        switch (statement) {
            case Statement.Declare(Expression<?> variable, Expression<?> value, boolean changes) -> {
                numbers.allocate(variable);
                // In the innermost loop a mask would cost more than it gains.
                assign(variable, value, changes || (variable instanceof Pointer && !inInnermostLoop));
            }
            case Statement.Assign(Expression<?> variable, Expression<?> value) -> {
                keepOrder(value);
                assign(variable, value, true);
            }
            case Statement.Store(Pointer target, Reals value) -> reals.store(target, value);
            case Statement.AddTo(Pointer target, Reals value) -> {
                Pointer place = temporary(target);
                reals.store(place, value.plus(place.load(value.lanes())));
            }
            case Statement.PrefetchStream _, Statement.PrefetchRows _ -> {} // Java has no such instruction.
            case Statement.Keep(Int value) -> {
                out.aload(out.parameterSlot(Compiled.SCRATCH)).loadConstant(Loop.SCRATCH_INTS / 2);
                numbers.push(value, false);
                out.iastore();
            }
            case Statement.If(Int smaller, Int larger, List<Statement> body) ->
                ifLess(smaller, larger, () -> body.forEach(this::write));
            case Statement.Repeating loop -> {
                boolean outer = inInnermostLoop;
                inInnermostLoop = !Statement.anyRepeats(loop.body());
                write(loop);
                inInnermostLoop = outer;
            }
        }
    }

    private void write(Statement.Repeating loop) {
        Runnable body = () -> loop.body().forEach(this::write);
        switch (loop) {
            case Statement.For(Int counter, Int first, Int end, int step, var _) -> {
                Int limit = temporary(end);
                numbers.allocate(counter);
                assign(counter, first, false);
                whileLess(counter, limit, () -> {
                    body.run();
                    assign(counter, counter.plus(step), false);
                });
            }
            case Statement.While(Int smaller, Int larger, var _) -> whileLess(smaller, larger, body);
            case Statement.Few(Int counter, Int count, int most, var _) -> {
                // A loop would poll for a safepoint in each round, which is two more loads.
                Int limit = temporaryInt(count);
                Label done = out.newLabel();
                for (int round = 0; round < most; round++) {
                    numbers.unlessLess(Int.of(round), limit, done);
                    numbers.withConstant(counter, round, body);
                }
                out.labelBinding(done);
            }
            case Statement.Repeat(Int count, var _) -> {
                Int left = temporaryInt(count);
                Label top = out.newBoundLabel();
                body.run();
                assign(left, left.plus(-1), false);
                numbers.push(left, false);
                out.ifgt(top);
            }
        }
    }

    private <T extends Expression<T>> T temporary(T value) {
        T variable = value.variable("#" + temporaries++);
        numbers.allocate(variable);
        assign(variable, value, false);
        return variable;
    }

    private Int temporaryInt(Int value) {
        Int variable = new Int.Named("#" + temporaries++, false);
        numbers.allocate(variable);
        assign(variable, value, false);
        return variable;
    }

    private void assign(Expression<?> variable, Expression<?> value, boolean masked) {
        switch (value) {
            case Int number -> numbers.push(number, numbers.kindOf(variable) == TypeKind.LONG);
            case Pointer pointer -> numbers.push(pointer);
            case Reals vector -> reals.push(vector);
        }
        numbers.store(variable, masked);
    }

    private void ifLess(Int smaller, Int larger, Runnable body) {
        Label skip = out.newLabel();
        numbers.unlessLess(smaller, larger, skip);
        body.run();
        out.labelBinding(skip);
    }

    private void whileLess(Int smaller, Int larger, Runnable body) {
        Label top = out.newBoundLabel();
        ifLess(smaller, larger, () -> {
            body.run();
            out.goto_(top);
        });
    }

    /** The JIT likes to issue a round's loads from the last to the first, which upsets the prefetchers. A fence at each further cache line of the values keeps them in order, and on x86 is no instruction. */
    private void keepOrder(Expression<?> value) {
        if (FENCES_ARE_FREE
                && value instanceof Reals.MultiplyAdd(Reals.Gather x, Reals.Load values, var _, var _)
                && values.from() instanceof Pointer.Offset(Pointer.Named _, Int.Constant(int along), var _)
                && x.indices().elements() == Elements.COLUMNS
                && along * style.valueBytes() % LINE_BYTES == 0) {
            out.invokestatic(CD_VarHandle, "acquireFence", MethodTypeDesc.of(CD_void));
        }
    }
}
