package spmvm.results.report;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Settings;

/**
 * One configuration over many matrices. Its mean and its lowest are of those on which it has a figure, and the others are named.
 *
 * @param work the precision, vectors and the like, where these are not the default
 * @param over the baseline, the fastest of several, or {@link #BEST}
 * @param matrices how many have a figure
 * @param noisy how many of these records carry that warning
 * @param missing where it was not run, or ran without its baseline
 * @param rooflineFraction the geometric mean of its shares of the roofline; null unless each matrix has one
 */
public record Standing(
        String configuration,
        @JsonUnwrapped Settings settings,
        String work,
        String over,
        int matrices,
        int wins,
        @Nullable Double geometricMean,
        @Nullable Double lowest,
        int noisy,
        List<String> skipped,
        List<String> failed,
        List<String> missing,
        List<Point> byMatrix,
        @Nullable Double geometricMeanGflops,
        @Nullable Double rooflineFraction) {
    /** Without a baseline, a figure is the share of the matrix's best speed. */
    public static final String BEST = "best";

    /** Its figure on one matrix, with the interval if that is a speed-up. */
    public record Point(
            String matrix,
            long nnz,
            double value,
            double shareOfBest,
            double gflops,
            @Nullable List<Double> ci95) {}

    /** The matrices of its table. */
    public int total() {
        return matrices + leftOut();
    }

    /** What its figures are. */
    public String measure() {
        String what = over.equals(BEST)
                ? "share of the best speed"
                : "speed-up over " + (over.contains(",") ? "the fastest of " : "") + over;
        return what + (work.isEmpty() ? "" : " (" + work + ")");
    }

    int leftOut() {
        return skipped.size() + failed.size() + missing.size();
    }
}
