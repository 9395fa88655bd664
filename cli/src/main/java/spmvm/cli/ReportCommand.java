package spmvm.cli;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.machine.host.ToolInfo;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.results.records.NamedRun;
import spmvm.results.report.HtmlReport;
import spmvm.results.report.LatexReport;
import spmvm.results.report.PaperTables;
import spmvm.results.report.Summary;
import spmvm.results.report.SummaryTable;
import spmvm.results.store.DocumentReader;

@Command(
        name = "report",
        description = "Draw result files as one HTML page that works offline, or sum them up for a paper or a script.",
        footer = "  spmvm report cpu.json gpu.json --output report.html --output summary.json")
final class ReportCommand extends Subcommand {
    @Parameters(arity = "1..*", paramLabel = "RESULTS.json", description = "Files that bench or tune wrote.")
    List<Path> files;

    @Option(
            names = {"-o", "--output"},
            order = 1,
            required = true,
            paramLabel = "FILE",
            description = "An .html page, tables as .csv, .md or .tex, or the .json summary. Repeatable.")
    List<Path> outputs;

    record SummaryFile(ToolInfo tool, @JsonUnwrapped Summary summary) {}

    @Override
    int run(Terminal terminal) {
        requireOutputs(
                outputs,
                List.of("csv", "md", "tex", "html", "json"),
                files.stream().map(Path::toString).toList());
        boolean namesDiffer = files.stream().map(Path::getFileName).distinct().count() == files.size();
        List<NamedRun> runs = files.stream()
                .map(file -> new NamedRun(
                        String.valueOf(namesDiffer ? file.getFileName() : file),
                        DocumentReader.read(file, terminal::warn)))
                .toList();
        Summary summary = Summary.of(runs);
        for (Path output : outputs) {
            if (suffixOf(output).equals("json")
                    && Stream.of(summary.summary(), summary.unified(), summary.machines(), summary.scaling())
                            .allMatch(List::isEmpty)) {
                terminal.warn("the summary is empty, since it takes " + Summary.FEWEST_MATRICES + " matrices");
            }
            String text = switch (suffixOf(output)) {
                case "json" -> Json.pretty(new SummaryFile(ToolInfo.CURRENT, summary));
                case "csv" -> PaperTables.of(runs, summary).toCsv();
                case "md" -> PaperTables.of(runs, summary).toMarkdown();
                case "tex" -> LatexReport.render(runs, summary);
                default -> HtmlReport.render(runs);
            };
            AtomicFile.writeText(output, text);
            terminal.say("wrote " + output);
        }
        SummaryTable.render(summary, terminal.columns()).ifPresent(table -> terminal.say("\n" + table));
        return ExitStatus.DONE;
    }
}
