package spmvm.io;

import java.io.PrintWriter;
import java.io.Writer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Standard error, where everything for people goes. */
public final class Terminal {
    private static final String CLEAR_LINE = "\r\u001b[K";
    private static final int BAR_COLUMNS = 38;
    private static final int LABEL_COLUMNS = 79 - BAR_COLUMNS;

    private final PrintWriter out;
    private final boolean quiet;
    private final boolean interactive;

    public Terminal(PrintWriter out, boolean quiet, boolean interactive) {
        this.out = out;
        this.quiet = quiet;
        this.interactive = interactive;
    }

    /** Prints nothing at all. */
    public static Terminal silent() {
        return new Terminal(new PrintWriter(Writer.nullWriter()), true, false);
    }

    /** Tables and remarks, which {@code --quiet} drops. */
    public void say(String text) {
        if (!quiet) {
            line(text);
        }
    }

    public void warn(String text) {
        line("warning: " + text);
    }

    public void error(String text) {
        line("error: " + text);
    }

    public void trace(Throwable failure) {
        failure.printStackTrace(out);
        out.flush();
    }

    private void line(String text) {
        out.println((interactive ? CLEAR_LINE : "") + Text.printable(text));
        out.flush();
    }

    /** A bar on a terminal, and nothing elsewhere. A negative total is unknown. */
    public Progress progress(long total) {
        return new Progress(total);
    }

    /** Drawn only when it moves: a thread that redraws it would disturb the timing. */
    public final class Progress implements AutoCloseable {
        private final @Nullable ProgressBar bar;
        private final long total;
        private String label = "";

        private Progress(long total) {
            this.total = total;
            bar = quiet || !interactive
                    ? null
                    : new ProgressBarBuilder()
                            .setInitialMax(total)
                            .setStyle(ProgressBarStyle.ASCII)
                            .hideEta()
                            .setUpdateIntervalMillis(Integer.MAX_VALUE)
                            .continuousUpdate()
                            .setConsumer(new DelegatingProgressBarConsumer(this::draw, BAR_COLUMNS))
                            .build();
        }

        private void draw(String rendered) {
            out.print(CLEAR_LINE + rendered + " " + label);
            out.flush();
        }

        public void moveTo(long done, String doing) {
            String whole = Text.printable(doing).replace('\n', ' ');
            // What changes comes last, so words are dropped from the front.
            int cut = whole.length() <= LABEL_COLUMNS ? -1 : whole.indexOf(' ', whole.length() - LABEL_COLUMNS - 1);
            label = whole.substring(Math.max(cut + 1, whole.length() - LABEL_COLUMNS));
            if (bar != null) {
                bar.stepTo(done).refresh();
            }
        }

        /** Like {@link #moveTo}, and a log that is no terminal gets a line. */
        public void announce(long done, String doing) {
            moveTo(done, doing);
            if (!interactive) {
                say("[" + (done + 1) + "/" + total + "] " + doing);
            }
        }

        @Override
        public void close() {
            if (bar != null) {
                bar.close();
                out.print(CLEAR_LINE);
                out.flush();
            }
        }
    }
}
