package spmvm.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.io.UsageException;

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

    List<String> all() {
        if (flagged.isEmpty() && plain.isEmpty()) {
            throw new UsageException("name a matrix, as in --matrix a.mtx");
        }
        return Stream.concat(plain.stream(), flagged.stream()).toList();
    }

    /** For a command that takes exactly one. */
    String one() {
        if (all().size() > 1) {
            throw new UsageException("this command takes one matrix, and was given " + String.join(", ", all()));
        }
        return all().getFirst();
    }
}
