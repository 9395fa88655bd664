package spmvm.bench.run;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Format;
import spmvm.format.Layout;
import spmvm.matrix.CrsMatrix;

/** Times conversions as a solver would see them, whose code has long been compiled. */
public final class WarmConversion {
    /** A format's converter is compiled once it has run this long. */
    private static final double WARM_SECONDS = 1;

    /** A matrix with fewer entries gets a shorter warm-up, down to a quarter, since it would take most of the run's time. */
    private static final double ENTRIES_FOR_WHOLE_WARM_UP = 4e6;

    /** The JIT makes up only a small part of a conversion that takes this long. */
    private static final double LONG_SECONDS = 2;

    private static final int MOST_REPEATS = 30;
    private static final Map<Format, Double> SECONDS_RUN = new ConcurrentHashMap<>();

    private WarmConversion() {}

    /** Converts again for as long as the converter was cold when it began. */
    public static Layout.Conversion of(Layout layout, CrsMatrix matrix, StyleChooser styles, boolean deferring) {
        double warmSeconds = WARM_SECONDS * Math.clamp(matrix.nnz() / ENTRIES_FOR_WHOLE_WARM_UP, 0.25, 1);
        for (int repeats = 0; ; repeats++) {
            boolean wasWarm = SECONDS_RUN.getOrDefault(layout.format(), 0.0) >= warmSeconds;
            Layout.Conversion conversion = once(layout, matrix, styles, deferring);
            if (wasWarm
                    || conversion.seconds() == 0
                    || conversion.seconds() > LONG_SECONDS
                    || repeats == MOST_REPEATS) {
                return conversion;
            }
        }
    }

    /** Its time may include the JIT's. */
    static Layout.Conversion once(Layout layout, CrsMatrix matrix, StyleChooser styles, boolean deferring) {
        Layout.Conversion conversion = layout.convert(matrix, styles, deferring);
        SECONDS_RUN.merge(layout.format(), conversion.seconds(), Double::sum);
        return conversion;
    }
}
