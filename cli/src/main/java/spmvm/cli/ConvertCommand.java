package spmvm.cli;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.market.MarketWriter;
import spmvm.input.sources.MatrixSources;
import spmvm.io.AtomicFile;
import spmvm.io.ExitStatus;
import spmvm.io.Terminal;
import spmvm.io.Text;
import spmvm.io.UsageException;

@Command(
        name = "convert",
        modelTransformer = MatrixHelp.class,
        description = "Write any matrix source as a Matrix Market file that reads back bit for bit.",
        footer = "  spmvm convert --matrix gen:fem:n=40 --output fem.mtx.gz")
final class ConvertCommand extends Subcommand {
    @Option(names = "--matrix", order = 1, required = true, paramLabel = "M", description = MatrixHelp.SOURCE)
    String matrix;

    @Option(
            names = "--output",
            order = 2,
            required = true,
            paramLabel = "FILE",
            description = "A .mtx or .mtx.gz file.")
    Path output;

    @Override
    int run(Terminal terminal) {
        MatrixSource source = MatrixSources.resolveOne(matrix, terminal);
        if (output.toString().matches("(?is).*\\.(bz2|xz|zip|tar|tgz|tar\\.gz|json|csv|html)")) {
            throw new UsageException("--output " + output + ": convert writes .mtx or .mtx.gz");
        }
        RunFlags.requireDistinct("--output", output, List.of(source.spec()));
        AtomicFile.requireWritable(output);
        LoadedRows loaded = source.load();
        loaded.warnings().forEach(warning -> terminal.warn(source.name() + ": " + warning));
        MarketWriter.writeMatrix(output, loaded.matrix(), source.name() + (source.isSynthetic() ? " (synthetic)" : ""));
        terminal.say(Text.format("wrote %,d entries to %s", loaded.matrix().nnz(), output));
        return ExitStatus.DONE;
    }
}
