package spmvm.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.input.foreign.NpzWriter;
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
        description = "Write any matrix source as Matrix Market or as SciPy's .npz, which both read back bit for bit.",
        footer = "  spmvm convert --matrix gen:fem:n=40 --output fem.mtx.gz")
final class ConvertCommand extends Subcommand {
    @Mixin
    MatrixFlags matrices;

    @Option(
            names = {"-o", "--output"},
            order = 2,
            required = true,
            paramLabel = "FILE",
            description = "A .mtx, .mtx.gz or .npz file.")
    Path output;

    @Override
    int run(Terminal terminal) {
        MatrixSource source = MatrixSources.resolveOne(matrices.one(), terminal);
        if (output.toString()
                .matches("(?is).*\\.(bz2|xz|zst|zip|mat|petsc|smtx|rb|npz\\.gz|tar|tgz|tar\\.gz|json|csv|html)")) {
            throw new UsageException("--output " + output + ": convert writes .mtx, .mtx.gz or .npz");
        }
        RunFlags.requireDistinct("--output", output, List.of(source.spec()));
        AtomicFile.requireWritable(output);
        LoadedRows loaded = source.load(new RowSelection(0, 1, true));
        loaded.warnings().forEach(warning -> terminal.warn(source.name() + ": " + warning));
        if (output.toString().toLowerCase(Locale.ROOT).endsWith(".npz")) {
            NpzWriter.write(output, loaded.matrix());
        } else {
            MarketWriter.writeMatrix(
                    output, loaded.matrix(), source.name() + (source.isSynthetic() ? " (synthetic)" : ""));
        }
        terminal.say(Text.format("wrote %,d entries to %s", loaded.matrix().nnz(), output));
        return ExitStatus.DONE;
    }
}
