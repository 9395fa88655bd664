package spmvm.cli.inspect;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.input.MatrixSource;
import spmvm.input.option.Options;
import spmvm.input.option.Reorder;
import spmvm.input.option.Request;
import spmvm.machine.io.Text;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.ReverseCuthillMcKee;
import spmvm.matrix.SellLayout;
import spmvm.matrix.Symmetry;
import spmvm.results.records.MatrixInfo;
import spmvm.support.Lists;

/** What a matrix's structure suggests, before anything is timed. */
final class Suggestions {
    private static final int CHUNK_HEIGHT = 32;
    private static final List<Integer> SIGMAS = List.of(1, 256, 4096, 65_536);
    private static final double GOOD_BETA = 0.9;

    private Suggestions() {}

    /** Sentences, of which the last is a command. */
    static List<String> of(MatrixSource source, CrsMatrix matrix) {
        List<String> sentences = new ArrayList<>();
        List<String> formats = new ArrayList<>(List.of("sell", "sell-packed"));
        Optional<Integer> enough = SIGMAS.stream()
                .filter(sigma -> new SellLayout(matrix, CHUNK_HEIGHT, sigma).beta() >= GOOD_BETA)
                .findFirst();
        sentences.add(
                enough.map(sigma -> sigma == 1
                                ? "The rows are so even that SELL needs no sorting."
                                : "Sorting windows of " + sigma + " rows leave little padding at C=" + CHUNK_HEIGHT
                                        + ".")
                        .orElse(
                                "The rows are so uneven that plain SELL keeps much padding; sell-packed stores long rows apart."));
        if (matrix.nnz() > matrix.rows() && Symmetry.asymmetry(matrix).isPresent()) {
            sentences.add("It is symmetric, so sell-symmetric needs only one triangle.");
            formats.add("sell-symmetric");
        }
        boolean scattered = ReverseCuthillMcKee.mayPay(matrix);
        if (scattered) {
            sentences.add("Neighbouring rows read x in scattered places, so reordering may pay.");
        }
        Request request = Request.DEFAULTS
                .with(Options.FORMAT, formats.toArray())
                .with(Options.SIGMA, enough.orElse(SIGMAS.get(2)))
                .with(Options.BASELINES, "crs");
        Stream<String> words = Lists.concat(
                MatrixInfo.argumentsFor(source.source()),
                (scattered ? request.with(Options.REORDER, Reorder.NONE, Reorder.RCM) : request).arguments())
                .stream();
        sentences.add(words.map(Text::shellWord).collect(Collectors.joining(" ", "spmvm bench ", "")));
        return sentences;
    }
}
