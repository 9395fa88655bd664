package spmvm.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import spmvm.result.Document;
import spmvm.result.Json;
import spmvm.result.MatrixProfile;
import spmvm.result.Result;

/** One self-contained page for one or more result files. The page's scripts put all data in as text, never as markup. */
public final class HtmlReport {
    /** A result file, and the name by which the page tells it from the others. */
    public record Run(String name, Document document) {}

    record Page(List<Run> runs, List<Diagnosis> diagnoses, List<List<String>> labels) {}

    private static final Pattern PLACEHOLDER = Pattern.compile("/\\*\\{([\\w./-]+)}\\*/");

    private HtmlReport() {}

    public static String render(Document document) {
        return render(List.of(new Run("", document)));
    }

    public static String render(List<Run> runs) {
        Page page = new Page(
                runs,
                diagnoses(runs),
                runs.stream()
                        .map(run -> run.document().results().stream()
                                .map(result -> result.settings().label())
                                .toList())
                        .toList());
        // Without a '<', no text in the data can end its script element.
        String data = Json.compact(page).replace("<", "\\u003c");
        return PLACEHOLDER
                .matcher(resource("report.html"))
                .replaceAll(match ->
                        Matcher.quoteReplacement(match.group(1).equals("data") ? data : resource(match.group(1))));
    }

    private static List<Diagnosis> diagnoses(List<Run> runs) {
        List<MatrixProfile> profiles =
                runs.stream().flatMap(run -> run.document().matrices().stream()).toList();
        Map<String, Result> best = runs.stream()
                .flatMap(run -> run.document().results().stream())
                .filter(result -> result.isOk() && !result.settings().isBaseline())
                .collect(Collectors.toMap(
                        result -> String.valueOf(result.matrix().fingerprint()),
                        Function.identity(),
                        BinaryOperator.maxBy(Comparator.comparingDouble(
                                result -> requireNonNull(result.timing().gflops()))),
                        LinkedHashMap::new));
        return best.values().stream()
                .map(result -> Diagnosis.of(
                        result,
                        profiles.stream()
                                .filter(profile -> Objects.equals(
                                        profile.fingerprint(), result.matrix().fingerprint()))
                                .findFirst()
                                .orElse(null)))
                .toList();
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
