package spmvm.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.cli.inspect.MatrixReport;
import spmvm.cli.inspect.MatrixTable;
import spmvm.input.MatrixSource;
import spmvm.input.option.IntegerList;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;

@Command(
        name = "info",
        modelTransformer = MatrixHelp.class,
        description =
                "Show a matrix's statistics, pattern and beta, with no timing. Each matrix gives one JSON object, and several give one table.",
        footer = "  spmvm info --matrix a.mtx --C 8,32 --sigma 1..4096")
final class InfoCommand extends Subcommand {
    @Mixin
    MatrixFlags matrices;

    @Option(
            names = {"--C", "--c"},
            order = 2,
            split = ",",
            paramLabel = "N",
            description = "Default: 16,32.")
    List<String> chunkHeights = List.of("16", "32");

    @Option(names = "--sigma", order = 3, split = ",", paramLabel = "N", description = "Default: 1,256.")
    List<String> sigmas = List.of("1", "256");

    @Option(
            names = {"-o", "--output"},
            order = 4,
            paramLabel = "FILE",
            description =
                    "The table as .csv, .md or .tex, or the objects as .json, in place of standard output. Repeatable.")
    List<Path> outputs = new ArrayList<>();

    @Override
    int run(Terminal terminal) {
        IntegerList heights = new IntegerList("--C", chunkHeights, Integer.MAX_VALUE);
        IntegerList windows = new IntegerList("--sigma", sigmas, Integer.MAX_VALUE);
        List<MatrixSource> sources = matrices.resolve(terminal);
        requireOutputs(
                outputs,
                List.of("csv", "md", "tex", "json"),
                sources.stream().flatMap(source -> source.files().stream()).toList());
        List<MatrixReport> reports = new ArrayList<>();
        int status = forEach(sources, terminal, source -> {
            MatrixReport report = MatrixReport.of(source, heights, windows);
            report.warnings().forEach(warning -> terminal.warn(source.name() + ": " + warning));
            reports.add(report);
            if (outputs.isEmpty()) {
                out().append(Json.pretty(report)).flush();
            }
        });
        if (reports.isEmpty()) {
            return status;
        }
        MatrixTable table = new MatrixTable(reports, heights, windows);
        terminal.say(
                sources.size() == 1 ? reports.getFirst().render(terminal.columns()) : table.render(terminal.columns()));
        for (Path output : outputs) {
            AtomicFile.writeText(
                    output,
                    suffixOf(output).equals("json")
                            ? reports.stream().map(Json::pretty).collect(Collectors.joining())
                            : table.as(suffixOf(output)));
            terminal.say("wrote " + output);
        }
        return status;
    }
}
