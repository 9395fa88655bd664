package spmvm.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Run by the build: writes the man page and the shell completion from picocli's model of the commands. */
final class ShellSupport {
    private ShellSupport() {}

    public static void main(String[] arguments) throws IOException {
        Path share = Path.of(arguments[0]);
        CommandLine commands = Main.commandLine();
        write(share.resolve("man/man1/spmvm.1"), manual(commands));
        write(share.resolve("bash-completion/completions/spmvm"), AutoComplete.bash("spmvm", commands));
    }

    private static void write(Path file, String text) throws IOException {
        Files.createDirectories(requireNonNull(file.getParent()));
        Files.writeString(file, text);
    }

    private static String manual(CommandLine root) {
        CommandSpec tool = root.getCommandSpec();
        StringBuilder page = new StringBuilder(".TH SPMVM 1\n.SH NAME\nspmvm \\- "
                + roff(tool.usageMessage().description()) + "\n.SH SYNOPSIS\n.B spmvm\n.I command\n[options]\n");
        page.append(".SH DESCRIPTION\n")
                .append(verbatim(tool.usageMessage().footer()))
                .append(".SH COMMANDS\n");
        for (CommandLine command : root.getSubcommands().values()) {
            CommandSpec spec = command.getCommandSpec();
            page.append(".SS spmvm ")
                    .append(spec.name())
                    .append('\n')
                    .append(roff(spec.usageMessage().description()))
                    .append('\n');
            spec.positionalParameters().forEach(parameter -> page.append(entry(parameter.paramLabel(), parameter)));
            spec.options().stream()
                    .filter(option -> !option.usageHelp() && !option.versionHelp())
                    .sorted(Comparator.comparingInt(OptionSpec::order))
                    .forEach(option -> page.append(entry(
                            option.longestName() + (option.arity().max() == 0 ? "" : " " + option.paramLabel()),
                            option)));
            page.append(verbatim(spec.usageMessage().footer()));
        }
        return page.toString();
    }

    private static String entry(String term, ArgSpec argument) {
        return ".TP\n\\fB" + roff(term) + "\\fR\n" + roff(argument.description()) + "\n";
    }

    private static String verbatim(String... lines) {
        return ".PP\n.nf\n" + roff(lines) + "\n.fi\n";
    }

    /** picocli's texts are format strings. */
    private static String roff(String... lines) {
        return String.join("\n", lines)
                .replace("%n", "\n")
                .replace("%%", "%")
                .replace("\\", "\\e")
                .replace("-", "\\-")
                .replaceAll("(?m)^[.']", "\\\\&$0");
    }
}
