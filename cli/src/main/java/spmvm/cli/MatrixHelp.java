package spmvm.cli;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import spmvm.input.file.Readers;
import spmvm.input.generate.Generator;

/** The help on {@code --matrix}, with the lists of kinds of file and of generators. */
final class MatrixHelp implements CommandLine.IModelTransformer {
    static final String SOURCE =
            "A file, a folder, - for standard input, gen:NAME, suitesparse:NAME, or suite:standard for six generated ones beyond the cache. The flag may be left out.";

    @Override
    public CommandSpec transform(CommandSpec command) {
        List<String> footer = new ArrayList<>(List.of(command.usageMessage().footer()));
        footer.add(
                "%nzeta is the standard deviation of the row lengths over their mean. beta is the%nshare of the stored entries that are not padding. alpha is how many values of x%ncome from memory for each entry.");
        footer.addAll(Readers.help());
        footer.add("%nGenerators, with their defaults. All take seed=1 and%nvalues=random|constant|ones.");
        footer.addAll(Generator.help());
        command.usageMessage().footer(footer.toArray(String[]::new));
        return command;
    }
}
