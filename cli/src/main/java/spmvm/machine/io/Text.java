package spmvm.machine.io;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Text that does not depend on the locale and is safe on a terminal. */
public final class Text {
    private Text() {}

    @SuppressWarnings("AnnotateFormatMethod") // That annotation would be a dependency.
    public static String format(String pattern, @Nullable Object... arguments) {
        return String.format(Locale.ROOT, pattern, arguments);
    }

    /** A figure, or a dash if it is not known. */
    public static String figure(String pattern, @Nullable Number value) {
        return value == null ? "-" : String.format(Locale.ROOT, pattern, value);
    }

    /** Replaces control characters, which a file or its name could use to drive the terminal. */
    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}&&[^\\n]]", "?");
    }

    /** Quotes a command's word for a POSIX shell where that is needed. */
    public static String shellWord(String word) {
        return word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    /** Breaks a paragraph between words, so that it fits a width and is never too wide to read. */
    public static String wrapped(String paragraph, int width) {
        return paragraph
                .replaceAll("\\G(.{1," + Math.min(width, 100) + "}|\\S+)(?: +|$)", "$1\n")
                .stripTrailing();
    }
}
