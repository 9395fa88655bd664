package spmvm.results.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.machine.io.Json;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.NamedRun;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.support.Lists;
import spmvm.timing.Estimate;

/**
 * Each configuration over all matrices. There is none for fewer than {@value #FEWEST_MATRICES}.
 *
 * @param unloaded the matrices on which nothing could run, since they did not load
 */
public record Summary(
        List<Standing> summary,
        List<String> unloaded,
        List<CommonChoice> unified,
        List<SideBySide> machines,
        List<Scaling> scaling) {
    public static final int FEWEST_MATRICES = 3;

    /** The standings of each table, which are of the same work and over the same baselines. */
    public Collection<List<Standing>> tables() {
        return Lists.groupedBy(summary, standing -> List.of(standing.work(), standing.over()))
                .values();
    }

    public Collection<List<CommonChoice>> unifiedByWork() {
        return Lists.groupedBy(unified, CommonChoice::work).values();
    }

    private record Entry(Result result, String matrix, Contender contender) {

        Table table() {
            return new Table(
                    result.settings().work(),
                    result.method().baselines().stream().sorted().toList());
        }
    }

    /** Only records of the same work, over the same baselines, stand in one table. */
    private record Table(Settings work, List<String> baselines) {}

    /** One matrix's records in a table. */
    private record Column(String label, MatrixInfo matrix, Map<Contender, Result> records, Scores scores) {
        static Column of(List<Entry> entries, boolean overBaseline) {
            MatrixInfo matrix = entries.getFirst().result().matrix();
            Map<Contender, Result> records = new LinkedHashMap<>();
            entries.forEach(
                    entry -> records.merge(entry.contender().fittedTo(matrix), entry.result(), Result::orLater));
            List<Result> measured =
                    records.values().stream().filter(Result::isOk).toList();
            return new Column(entries.getFirst().matrix(), matrix, records, new Scores(measured, overBaseline));
        }
    }

    public static Summary of(List<NamedRun> runs) {
        List<Result> all = NamedRun.results(runs);
        Function<Result, String> labels = MatrixInfo.labels(all);
        BiFunction<NamedRun, Result, String> origins = origins(runs, labels);
        List<Entry> entries = new ArrayList<>();
        for (NamedRun run : runs) {
            run.document().results().stream().filter(Summary::hasWork).forEach(result -> {
                Contender contender = Contender.of(result, run.document(), origins.apply(run, result));
                entries.add(new Entry(result, labels.apply(result), contender));
            });
        }
        List<Standing> standings = new ArrayList<>();
        Lists.groupedBy(entries, Entry::table)
                .forEach((table, own) -> standings(table, own).forEach(standings::add));
        Stream<Result> unloaded = all.stream().filter(result -> result.matrix().rows() == null);
        return new Summary(
                standings,
                unloaded.map(labels).distinct().toList(),
                CommonChoice.of(all),
                SideBySide.of(runs),
                Scaling.of(runs));
    }

    /** A matrix without entries has no speed. */
    private static boolean hasWork(Result result) {
        return Objects.requireNonNullElse(result.matrix().nnz(), 0L) > 0;
    }

    /** Files that each hold the same study are told apart, and so are devices. Other files are parts of one study. */
    private static BiFunction<NamedRun, Result, String> origins(List<NamedRun> runs, Function<Result, String> labels) {
        List<Set<List<Object>>> measured = runs.stream()
                .map(run -> run.document().results().stream()
                        .filter(result -> !result.settings().isBaseline())
                        .map(result -> List.<Object>of(
                                labels.apply(result), result.settings().identity()))
                        .collect(Collectors.toSet()))
                .toList();
        boolean overlap = measured.stream().flatMap(Set::stream).distinct().count()
                < measured.stream().mapToInt(Set::size).sum();
        Predicate<Document> isStudy =
                run -> run.results().stream().map(labels).distinct().count() >= FEWEST_MATRICES;

        if (overlap && runs.stream().map(NamedRun::document).allMatch(isStudy)) {
            return (run, _) -> "in " + run.name();
        }
        Function<Result, String> device = result -> "on " + result.settings().get(Options.DEVICE);
        Map<Settings, Set<String>> devices = NamedRun.results(runs).stream()
                .collect(Collectors.groupingBy(
                        result -> result.settings().identity(), Collectors.mapping(device, Collectors.toSet())));
        return (_, result) ->
                requireNonNull(devices.get(result.settings().identity())).size() > 1 ? device.apply(result) : "";
    }

    /** Those that have a figure on every matrix come first, since leaving hard ones out would raise a mean. */
    private static Stream<Standing> standings(Table table, List<Entry> entries) {
        List<Result> results = entries.stream().map(Entry::result).toList();
        boolean overBaseline = results.stream().anyMatch(result -> result.speedup() != null);
        List<Column> columns = Lists.groupedBy(entries, Entry::matrix).values().stream()
                .map(own -> Column.of(own, overBaseline))
                .toList();
        if (columns.size() < FEWEST_MATRICES) {
            return Stream.empty();
        }
        List<Contender> contenders =
                entries.stream().map(Entry::contender).distinct().toList();
        Stream<Integer> teams = results.stream().map(Result::threads).filter(Objects::nonNull);
        boolean threadsDiffer = teams.distinct().count() > 1;
        String over = overBaseline ? String.join(",", table.baselines()) : Standing.BEST;
        return contenders.stream()
                .map(contender -> standing(
                        contender, contender.label(threadsDiffer), table.work().label(), over, columns))
                .sorted(Comparator.<Standing, Boolean>comparing(standing -> standing.leftOut() > 0)
                        .thenComparingDouble(standing -> -Objects.requireNonNullElse(standing.geometricMean(), 0.0)));
    }

    private static Standing standing(
            Contender contender, String label, String work, String over, List<Column> columns) {
        List<Standing.Point> points = new ArrayList<>();
        List<String> skipped = new ArrayList<>();
        List<String> failed = new ArrayList<>();
        List<String> missing = new ArrayList<>();
        List<Result> counted = new ArrayList<>();
        for (Column column : columns) {
            Result result = column.records().get(contender.fittedTo(column.matrix()));
            if (result != null && !result.isOk()) {
                (result.outcome().status() == Outcome.Status.FAILED ? failed : skipped).add(column.label());
            } else if (result == null || column.scores().value(result).isEmpty()) {
                missing.add(column.label());
            } else {
                points.add(new Standing.Point(
                        column.label(),
                        requireNonNull(column.matrix().nnz()),
                        column.scores().value(result).orElseThrow(),
                        column.scores().shareOfBest(result),
                        result.measuredGflops(),
                        result.speedup() == null ? null : result.speedup().ci95()));
                counted.add(result);
            }
        }
        int wins =
                (int) points.stream().filter(point -> point.shareOfBest() == 1).count();
        int noisy = (int) counted.stream().filter(Result::isNoisy).count();
        Double mean = Json.known(Estimate.geometricMean(points.stream().mapToDouble(Standing.Point::value)));
        Double gflops = Json.known(Estimate.geometricMean(counted.stream().mapToDouble(Result::measuredGflops)));
        Double ofRoofline = Json.known(Estimate.geometricMean(counted.stream()
                .mapToDouble(
                        result -> Objects.requireNonNullElse(result.roofline().fraction(), Double.NaN))));
        Double lowest =
                points.stream().map(Standing.Point::value).min(Double::compare).orElse(null);
        Settings settings = contender.recorded();
        return new Standing(
                label,
                settings,
                work,
                over,
                points.size(),
                wins,
                mean,
                lowest,
                noisy,
                skipped,
                failed,
                missing,
                points,
                gflops,
                ofRoofline);
    }
}
