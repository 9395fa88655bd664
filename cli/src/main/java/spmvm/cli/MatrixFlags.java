package spmvm.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.input.MatrixSource;
import spmvm.input.file.Readers;
import spmvm.input.option.Request;
import spmvm.input.sources.Exclusions;
import spmvm.input.sources.MatrixSources;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.support.Lists;

/** The matrices of a command, given by {@code --matrix} or as plain arguments. */
final class MatrixFlags {
    @Option(
            names = {"-m", "--matrix"},
            order = 1,
            arity = "1..*",
            parameterConsumer = MatrixWords.class,
            paramLabel = "M",
            hideParamSyntax = true,
            description = MatrixHelp.SOURCE)
    List<String> flagged = new ArrayList<>();

    @Parameters(paramLabel = "M", description = "The same as --matrix M.")
    List<String> plain = new ArrayList<>();

    @Option(
            names = "--read",
            order = 80,
            split = ",",
            hideParamSyntax = true,
            paramLabel = "KEY=VALUE,...",
            description = "How to read the files, where they do not say. The keys are listed below.")
    List<String> readSettings = new ArrayList<>();

    @Option(names = "--exclude", order = 81, paramLabel = "GLOB", description = Exclusions.HELP)
    List<String> excluded = new ArrayList<>();

    List<MatrixSource> resolve(Terminal terminal) {
        return resolve(_ -> false, terminal);
    }

    List<MatrixSource> resolve(Predicate<MatrixSource> isKnown, Terminal terminal) {
        return sources(isKnown, terminal).resolve(all());
    }

    private MatrixSources sources(Predicate<MatrixSource> isKnown, Terminal terminal) {
        return new MatrixSources(Readers.options(readSettings), Exclusions.of(excluded), isKnown, terminal);
    }

    MatrixSource resolveOne(Terminal terminal) {
        if (all().size() > 1) {
            throw new UsageException("this command takes one matrix, and was given " + String.join(", ", all()));
        }
        return sources(_ -> false, terminal).resolveOne(all().getFirst());
    }

    /** The arguments of a {@code bench} command that measures a request on the same matrices. */
    List<String> bench(Request request) {
        List<String> reading = Lists.concat(
                Readers.options(readSettings).arguments(),
                excluded.stream().map(glob -> "--exclude=" + glob).toList());
        // A name that looks like a flag can only stand at the end, behind two dashes.
        return all().stream().anyMatch(name -> name.matches("(?s)-.+"))
                ? Lists.concat(List.of("bench"), reading, request.arguments(), List.of("--"), all())
                : Lists.concat(List.of("bench", "--matrix"), all(), reading, request.arguments());
    }

    private List<String> all() {
        if (flagged.isEmpty() && plain.isEmpty()) {
            throw new UsageException("name a matrix, as in --matrix a.mtx");
        }
        return Stream.concat(plain.stream(), flagged.stream()).toList();
    }
}
