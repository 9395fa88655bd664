package spmvm.cli;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.results.compare.Comparison;
import spmvm.results.store.DocumentReader;

@Command(
        name = "compare",
        description =
                "Check a result file against an older one. The status is 1 for a slow-down beyond both the threshold and the noise, a wrong result or a failed matrix.",
        footer = "  spmvm compare main.json branch.json --max-slowdown 10%% --markdown >> summary.md")
final class CompareCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "OLD.json", description = "The results to compare with.")
    Path before;

    @Parameters(index = "1", paramLabel = "NEW.json", description = "The results to check.")
    Path after;

    @Option(
            names = "--max-slowdown",
            order = 1,
            paramLabel = "PERCENT",
            defaultValue = "5%",
            description = "How much longer a product may take. Default: 5%%.")
    String maxSlowdown;

    @Option(names = "--markdown", order = 2, description = "Print Markdown in place of JSON.")
    boolean markdown;

    @Option(
            names = "--fail-on-missing",
            order = 3,
            description = "Also fail if the new file has no figure for something that the old one measured.")
    boolean failOnMissing;

    @Override
    int run(Terminal terminal) {
        if (!maxSlowdown.matches("\\d+(\\.\\d+)?%|0|[1-9]\\d*(\\.\\d+)?")) {
            throw new UsageException("--max-slowdown: '" + maxSlowdown + "' is not a percentage such as 5%");
        }
        Comparison comparison = Comparison.of(
                DocumentReader.read(before, terminal::warn),
                DocumentReader.read(after, terminal::warn),
                Double.parseDouble(maxSlowdown.replace("%", "")) / 100,
                failOnMissing);
        comparison.warnings().forEach(terminal::warn);
        out().append(markdown ? comparison.renderMarkdown() : Json.pretty(comparison))
                .flush();
        if (!markdown) {
            terminal.say(comparison.render(terminal.columns()));
        }
        if (comparison.isVoid()) {
            throw new InputException(before + " and " + after
                    + " have no measured configuration in common but for baselines, so nothing was checked");
        }
        return comparison.regressions() > 0 ? ExitStatus.FAULT : ExitStatus.DONE;
    }
}
