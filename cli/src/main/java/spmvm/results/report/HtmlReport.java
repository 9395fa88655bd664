package spmvm.results.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;
import org.jspecify.annotations.Nullable;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.machine.io.Json;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** One self-contained page for one or more result files. The page's scripts put all data in as text, never as markup. */
public final class HtmlReport {

    /**
     * What the page calls a record, and how it ranks.
     *
     * @param shareOfBest 1 for the fastest record of its matrix and work, by the terminal's ranking; 0 if it has no figure
     */
    record Label(String matrix, List<Settings.Word> words, double shareOfBest) {}

    /** A column of the page's table. */
    record Column(String key, String title) {}

    record Page(
            List<NamedRun> runs,
            List<Diagnosis> diagnoses,
            List<List<Label>> labels,
            List<Column> settings,
            List<String> work,
            @JsonUnwrapped Summary summary) {}

    private static final Pattern PLACEHOLDER = Pattern.compile("/\\*\\{([\\w./-]+)}\\*/");

    private HtmlReport() {}

    public static String render(Document document) {
        return render(List.of(new NamedRun("", document)));
    }

    public static String render(List<NamedRun> runs) {
        Function<Result, String> matrices = MatrixInfo.labels(NamedRun.results(runs));
        IdentityHashMap<Result, Double> shares = sharesOfBest(NamedRun.results(runs));
        Function<Result, Label> label = result ->
                new Label(matrices.apply(result), result.settings().words(), shares.getOrDefault(result, 0.0));
        List<List<Label>> labels = runs.stream()
                .map(run -> run.document().results().stream().map(label).toList())
                .toList();
        List<Column> columns = Options.OF_RECORD.stream()
                .filter(option -> option.mention() != Option.Mention.NEVER)
                .map(option -> new Column(option.key(), option.column()))
                .toList();
        List<String> work =
                Options.withRole(Option.Role.WORK).stream().map(Option::key).toList();
        Page page = new Page(runs, Diagnosis.of(runs), labels, columns, work, Summary.of(runs));
        // Without a '<', no text in the data can end its script element.
        String data = Json.compact(page).replace("<", "\\u003c");
        return PLACEHOLDER
                .matcher(resource("report.html"))
                .replaceAll(match ->
                        Matcher.quoteReplacement(match.group(1).equals("data") ? data : resource(match.group(1))));
    }

    private static IdentityHashMap<Result, Double> sharesOfBest(List<Result> results) {
        record Contest(@Nullable String fingerprint, Settings work) {}
        IdentityHashMap<Result, Double> shares = new IdentityHashMap<>();
        Lists.groupedBy(
                        results.stream().filter(Result::isOk).toList(),
                        result -> new Contest(
                                result.matrix().fingerprint(), result.settings().work()))
                .forEach((_, rivals) -> {
                    Scores scores = Scores.of(rivals);
                    rivals.forEach(result -> shares.put(result, scores.shareOfBest(result)));
                });
        return shares;
    }

    private static String resource(String name) {
        return Uncheck.get(() -> IOUtils.toString(requireNonNull(HtmlReport.class.getResource(name), name), UTF_8));
    }
}
