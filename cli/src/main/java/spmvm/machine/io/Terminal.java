package spmvm.machine.io;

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
    private static final int NARROWEST = 60;

    private final PrintWriter out;
    private final boolean quiet;
    private final boolean interactive;
    private final int columns;

    /** The width is {@code columns}, which is 0 if this is no terminal. */
    public Terminal(PrintWriter out, boolean quiet, int columns) {
        this.out = out;
        this.quiet = quiet;
        interactive = columns > 0;
        this.columns = interactive ? Math.max(NARROWEST, columns) : Integer.MAX_VALUE;
    }

    /** Prints nothing at all. */
    public static Terminal silent() {
        return new Terminal(new PrintWriter(Writer.nullWriter()), true, 0);
    }

    /** A log has no limit. */
    public int columns() {
        return columns;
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
        private final long startNanos = System.nanoTime();
        private long total;
        private String label = "";
        private String remark = "";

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

        /** What follows each label from now on. */
        public void remark(String text) {
            remark = text.isEmpty() ? "" : " " + text;
        }

        public void expect(long newTotal) {
            total = newTotal;
            if (bar != null) {
                bar.maxHint(total);
            }
        }

        private String timeLeft(long done) {
            long seconds = done <= 0 || total < done
                    ? -1
                    : Math.round((System.nanoTime() - startNanos) * 1e-9 * (total - done) / done);
            return seconds < 0 ? "" : Text.format("%d:%02d left ", seconds / 60, seconds % 60);
        }

        public void moveTo(long done, String doing) {
            String whole = Text.printable(doing + remark).replace('\n', ' ');
            String left = timeLeft(done);
            int labelColumns = columns - BAR_COLUMNS - 2 - left.length();
            // What changes comes last, so words are dropped from the front.
            int cut = whole.length() <= labelColumns ? -1 : whole.indexOf(' ', whole.length() - labelColumns - 1);
            label = left + whole.substring(Math.max(cut + 1, whole.length() - labelColumns));
            if (bar != null) {
                bar.stepTo(done).refresh();
            }
        }

        /** Like {@link #moveTo}, and a log that is no terminal gets a line. */
        public void announce(long done, String doing) {
            moveTo(done, doing);
            if (!interactive) {
                say("[" + (done + 1) + "/" + total + "] " + doing + remark);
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
