package spmvm.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.io.AtomicFile;
import spmvm.io.ExitStatus;
import spmvm.io.Terminal;
import spmvm.io.UsageException;
import spmvm.json.DocumentReader;
import spmvm.report.HtmlReport;

@Command(
        name = "report",
        description = "Draw result files as one HTML page that works offline.",
        footer = "  spmvm report cpu.json gpu.json --output report.html")
final class ReportCommand extends Subcommand {
    @Parameters(arity = "1..*", paramLabel = "RESULTS.json", description = "Files that bench or tune wrote.")
    List<Path> files;

    @Option(
            names = {"-o", "--output"},
            order = 1,
            required = true,
            paramLabel = "FILE.html",
            description = "The page.")
    Path output;

    @Override
    int run(Terminal terminal) {
        if (!output.toString().toLowerCase(Locale.ROOT).endsWith(".html")) {
            throw new UsageException("--output " + output + ": the name must end in .html");
        }
        AtomicFile.requireWritable(output);
        boolean namesDiffer = files.stream().map(Path::getFileName).distinct().count() == files.size();
        String page = HtmlReport.render(files.stream()
                .map(file -> new HtmlReport.Run(
                        String.valueOf(namesDiffer ? file.getFileName() : file), DocumentReader.read(file)))
                .toList());
        AtomicFile.writeOutput(output, target -> Files.writeString(target, page));
        terminal.say("wrote " + output);
        return ExitStatus.DONE;
    }
}
