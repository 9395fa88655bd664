package spmvm.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import spmvm.format.Formats;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.RowSelection;
import spmvm.input.foreign.NpzWriter;
import spmvm.input.market.MarketWriter;
import spmvm.input.option.IntegerList;
import spmvm.input.option.Options;
import spmvm.input.option.Words;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.machine.io.UsageException;

@Command(
        name = "convert",
        modelTransformer = MatrixHelp.class,
        description =
                "Write any matrix source as Matrix Market or as SciPy's .npz, which both read back bit for bit, or export its SELL-C-sigma arrays.",
        footer = {
            "  spmvm convert --matrix gen:fem:n=40 --output fem.mtx.gz",
            "  spmvm convert --matrix a.mtx --format sell --C 32 --sigma 256 --output a.npz"
        })
final class ConvertCommand extends Subcommand {
    @Mixin
    MatrixFlags matrices;

    @Option(
            names = {"-o", "--output"},
            order = 2,
            required = true,
            paramLabel = "FILE",
            description = "A .mtx, .mtx.gz or .npz file, or - for Matrix Market on standard output.")
    Path output;

    @Option(
            names = "--format",
            order = 3,
            paramLabel = "F",
            defaultValue = "crs",
            description = "crs (default), or sell, which takes a .npz file.")
    String format;

    @Option(
            names = {"--C", "--c"},
            order = 4,
            paramLabel = "N",
            description = "For sell: rows in a chunk. Default: 32.")
    @Nullable
    String chunkHeight;

    @Option(
            names = "--sigma",
            order = 5,
            paramLabel = "N",
            description = "For sell: rows in a sorting window, or all. Default: 256.")
    @Nullable
    String sigma;

    /** Returns a function from the matrix's row count to the option's value. */
    private static IntUnaryOperator one(spmvm.input.option.Option<Integer> setting, @Nullable String word) {
        String flag = setting.toString();
        IntegerList list = new IntegerList(
                flag, List.of(Objects.requireNonNullElse(word, setting.byDefault())), Integer.MAX_VALUE);
        if (list.values(Integer.MAX_VALUE).size() > 1) {
            throw new UsageException("convert takes one " + flag);
        }
        return rows -> list.values(rows).getFirst();
    }

    @Override
    int run(Terminal terminal) {
        boolean asSell = Words.among("--format", List.of(format), List.of(Formats.CRS, Formats.SELL))
                .contains(Formats.SELL);
        boolean asNpz = output.toString().toLowerCase(Locale.ROOT).endsWith(".npz");
        if (asSell ? !asNpz : chunkHeight != null || sigma != null) {
            throw new UsageException(
                    asSell
                            ? "--format sell needs an --output that ends in .npz"
                            : "--C and --sigma need --format sell");
        }
        IntUnaryOperator height = one(Options.C, chunkHeight);
        IntUnaryOperator window = one(Options.SIGMA, sigma);
        MatrixSource source = matrices.resolveOne(terminal);
        if (output.toString()
                .matches("(?is).*\\.(bz2|xz|zst|zip|mat|petsc|smtx|rb|npz\\.gz|tar|tgz|tar\\.gz|json|csv|html)")) {
            throw new UsageException("--output " + output + ": convert writes .mtx, .mtx.gz or .npz");
        }
        AtomicFile.requireWritable("--output", output, source.files());

        LoadedRows loaded = source.load(new RowSelection(0, 1, true));
        loaded.warnings().forEach(warning -> terminal.warn(source.name() + ": " + warning));
        int rows = loaded.matrix().rows();
        if (asSell) {
            NpzWriter.writeSell(output, loaded.matrix(), height.applyAsInt(rows), window.applyAsInt(rows));
        } else if (asNpz) {
            NpzWriter.write(output, loaded.matrix());
        } else {
            MarketWriter.writeMatrix(
                    output, loaded.matrix(), source.name() + (source.isSynthetic() ? " (synthetic)" : ""));
        }
        terminal.say(Text.format("wrote %,d entries to %s", loaded.matrix().nnz(), output));
        return ExitStatus.DONE;
    }
}
