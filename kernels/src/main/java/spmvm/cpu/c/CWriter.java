package spmvm.cpu.c;

import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Expression;
import spmvm.cpu.loop.Int;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Routine;
import spmvm.cpu.loop.Statement;
import spmvm.matrix.Precision;

/** Writes routines as C, for a compiler and for people. */
public final class CWriter {

    /** The function that is called from Java. */
    static final String ENTRY = "spmvm_loop";

    private static final int LINE_BYTES = 64;

    private final StringBuilder text = new StringBuilder();
    private Prelude prelude;
    private CExpressions c;
    private int depth;

    /** Begins a file, whose routines share their types and helpers. */
    public CWriter(Precision precision) {
        prelude = new Prelude(precision);
        c = new CExpressions(prelude);
    }

    /** A file with one routine, and the function through which Java calls it. */
    public static String source(Routine routine) {
        CWriter writer = new CWriter(routine.style().precision());
        writer.write("", routine.name(), routine);
        writer.block(
                "void " + ENTRY + "(const long *operands, int from, int to)",
                () -> writer.line(writer.call(routine.name(), routine, i -> "operands[" + i + "]", " ", "from, to")));
        return writer.text();
    }

    public String text() {
        return prelude.text() + "\n\n" + text;
    }

    /** Adds a routine as a static function. */
    public void write(String attributes, String name, Routine routine) {
        prelude = prelude.forStyle(routine.style());
        c = new CExpressions(prelude);
        String parameters = Stream.concat(
                        routine.operands().stream()
                                .map(operand ->
                                        typeOf(operand) + (isReadOnly(operand) ? "restrict " : "") + operand.name()),
                        Stream.of("long from, long to"))
                .collect(Collectors.joining(",\n        "));
        block(attributes + "static void " + name + "(\n        " + parameters + ")", routine.body());
        line("");
    }

    /** A call of the routine that was written last. {@code argument} gives each operand as a whole number. */
    public String call(String name, Routine routine, IntFunction<String> argument, String separator, String range) {
        List<Operand> operands = routine.operands();
        return IntStream.range(0, operands.size())
                .mapToObj(i -> "(" + typeOf(operands.get(i)).strip() + ") " + argument.apply(i) + "," + separator)
                .collect(Collectors.joining("", name + "(", range + ");"));
    }

    private static boolean isReadOnly(Operand operand) {
        return operand.elements() != Elements.RESULTS && operand.elements() != Elements.COUNT;
    }

    private String typeOf(Operand operand) {
        return c.typeOf(
                operand.elements() == Elements.COUNT
                        ? Int.of(0)
                        : new Pointer.Named(operand.name(), operand.elements()));
    }

    private void line(String code) {
        text.append("    ".repeat(depth)).append(code).append('\n');
    }

    private void block(String head, Runnable body) {
        line(head + " {");
        depth++;
        body.run();
        depth--;
        line("}");
    }

    private void block(String head, List<Statement> body) {
        block(head, () -> body.forEach(this::write));
    }

    private void write(Statement statement) {
        switch (statement) {
            case Statement.Declare(Expression<?> variable, Expression<?> value, var _) ->
                line(c.typeOf(variable) + c.of(variable) + " = " + c.of(value) + ";");
            case Statement.Assign(Expression<?> variable, Expression<?> value) -> line(assignment(variable, value));
            case Statement.Store(Pointer target, Reals value) -> line(assignment(target.load(value.lanes()), value));
            case Statement.AddTo(Pointer target, Reals value) ->
                line(c.of(target.load(value.lanes())) + " += " + c.of(value) + ";");
            case Statement.PrefetchStream(Pointer first, int count) ->
                line(lines(first, count)
                        .map(each -> prelude.prefetchOnce() + "(" + c.of(each) + ");")
                        .collect(Collectors.joining(" ")));
            case Statement.PrefetchRows rows -> write(rows);
            case Statement.Keep(Int value) -> line("__asm__ volatile(\"\" : : \"r\"(" + c.of(value) + "));");
            case Statement.If(Int smaller, Int larger, List<Statement> body) ->
                block("if (" + c.of(smaller) + " < " + c.of(larger) + ")", body);
            case Statement.While(Int smaller, Int larger, List<Statement> body) ->
                block("while (" + c.of(smaller) + " < " + c.of(larger) + ")", body);
            case Statement.For(Int counter, Int first, Int end, int step, List<Statement> body) ->
                block(counting(counter, first, end, step), body);
            case Statement.Few(Int counter, Int count, var _, List<Statement> body) ->
                block(counting(counter, Int.of(0), count, 1), body);
            case Statement.Repeat(Int count, List<Statement> body) ->
                block("for (long left = " + c.of(count) + "; left > 0; left--)", body);
        }
    }

    private String counting(Int counter, Int first, Int end, int step) {
        String name = c.of(counter);
        return "for (long " + name + " = " + c.of(first) + "; " + name + " < " + c.of(end) + "; " + name
                + (step == 1 ? "++" : " += " + step) + ")";
    }

    private String assignment(Expression<?> target, Expression<?> value) {
        Optional<Expression<?>> added = switch (value) {
            case Reals.MultiplyAdd(Reals left, Reals right, Reals sum, var _)
            when sum.equals(target) -> Optional.of(left.times(right));
            case Reals.Binary(Reals.Operator operator, Reals left, Reals right, var _)
            when operator == Reals.Operator.PLUS && left.equals(target) -> Optional.of(right);
            case Int.Binary(Int.Operator operator, Int left, Int right)
            when operator == Int.Operator.PLUS && left.equals(target) -> Optional.of(right);
            case Pointer.Offset(Pointer base, Int index, long stride)
            when stride == 1 && base.equals(target) -> Optional.of(index);
            default -> Optional.empty();
        };
        return c.of(target) + (added.isPresent() ? " += " : " = ") + c.of(added.orElse(value)) + ";";
    }

    /** One address in each cache line that {@code count} elements take. */
    private Stream<Pointer> lines(Pointer first, int count) {
        int perLine = LINE_BYTES / first.elements().bytes(prelude.style());
        return IntStream.range(0, Math.ceilDiv(count, perLine)).mapToObj(line -> first.plus(line * perLine));
    }

    private void write(Statement.PrefetchRows rows) {
        Int row = rows.count() == 1 ? Int.of(0) : new Int.Named("ahead", false);
        String hints = lines(rows.base().plus(rows.indices().read(row), rows.stride()), rows.width())
                .map(each -> "__builtin_prefetch(" + c.of(each) + ");")
                .collect(Collectors.joining(" "));
        if (rows.count() > 1) {
            line("#pragma GCC unroll " + rows.count());
        }
        line(rows.count() == 1 ? hints : counting(row, Int.of(0), Int.of(rows.count()), 1) + " { " + hints + " }");
    }
}
