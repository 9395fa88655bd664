package spmvm.cli;

import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.cli.inspect.MatrixReport;
import spmvm.input.option.IntegerList;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;

@Command(
        name = "info",
        modelTransformer = MatrixHelp.class,
        description =
                "Show a matrix's statistics, pattern and beta, with no timing. Each matrix gives one JSON object.",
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

    @Override
    int run(Terminal terminal) {
        IntegerList heights = new IntegerList("--C", chunkHeights, Integer.MAX_VALUE);
        IntegerList windows = new IntegerList("--sigma", sigmas, Integer.MAX_VALUE);
        return forEach(matrices.resolve(terminal), terminal, source -> {
            MatrixReport report = MatrixReport.of(source, heights, windows);
            report.warnings().forEach(warning -> terminal.warn(source.name() + ": " + warning));
            out().append(Json.pretty(report)).flush();
            terminal.say(report.render(terminal.columns()));
        });
    }
}
