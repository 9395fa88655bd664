package spmvm.cpu.loop;

import java.util.List;
import java.util.Locale;

/** What a template has built. It works on items {@link #FROM} to {@link #TO}: rows, chunks or whatever the template counts. */
public record Routine(Template template, List<Operand> operands, List<Statement> body) {

    public static final Int FROM = new Int.Named("from", false);
    public static final Int TO = new Int.Named("to", false);

    public static Routine of(Template template) {
        Code code = new Code(template.style().prefetch());
        template.write(code);
        return code.finish(template);
    }

    public LoopStyle style() {
        return template.style();
    }

    /** Such as {@code sell_loop}. */
    public String name() {
        return (template.getClass().getSimpleName() + " " + template.detail())
                .strip()
                .replaceAll("(?<=[a-z])(?=[A-Z])|\\W", "_")
                .toLowerCase(Locale.ROOT);
    }
}
