package spmvm.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import spmvm.bench.backend.Provider;
import spmvm.bench.backend.Providers;
import spmvm.bench.run.Exporting;
import spmvm.cpu.export.Export;
import spmvm.format.Formats;
import spmvm.input.MatrixSource;
import spmvm.input.file.MatrixFile;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Words;
import spmvm.kernel.Choices;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.Text;
import spmvm.machine.io.UsageException;
import spmvm.support.Lists;

/** Gives {@code bench} and {@code tune} the flags of {@link Options}, and reads them back. */
final class TableFlags {
    private static final int FIRST_ORDER = 10;

    private TableFlags() {}

    static final class ForBench implements CommandLine.IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec command) {
            return add(command, Option.Command.BENCH);
        }
    }

    static final class ForTune implements CommandLine.IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec command) {
            return add(command, Option.Command.TUNE);
        }
    }

    /** The flags of the table that {@code machine} has too. */
    static final class ForMachine implements CommandLine.IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec command) {
            return command.addOption(specOf(Options.THREADS)).addOption(specOf(Options.REFRESH));
        }
    }

    private static CommandSpec add(CommandSpec command, Option.Command which) {
        Options.ALL.stream()
                .filter(option -> option.belongsTo(which))
                .forEach(option -> command.addOption(specOf(option)));
        Map<String, CommandLine.IHelpSectionRenderer> sections =
                new HashMap<>(command.usageMessage().sectionMap());
        sections.put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_PARAMETER_LIST, _ -> "");
        sections.put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST, TableFlags::inGroups);
        command.usageMessage().sectionMap(sections);
        List<String> footer = new ArrayList<>(List.of(command.usageMessage().footer()));
        footer.add("%nFormats:");
        Formats.ALL.forEach(format -> footer.add(Text.format("  %-15s %s", format, Formats.describe(format))));
        footer.add("%nKeys of --choose. A record lists their values in 'choices'.");
        for (Choices.Key<?> key : Choices.ALL) {
            footer.add(Text.format(
                    "  %-15s %s%s", key.name(), key.type() == Boolean.class ? "yes or no: " : "", key.help()));
        }
        command.usageMessage().footer(footer.toArray(String[]::new));
        return new MatrixHelp().transform(command);
    }

    private static String inGroups(CommandLine.Help help) {
        StringBuilder text = new StringBuilder();
        for (Option.Topic topic : Option.Topic.values()) {
            List<OptionSpec> own = help.commandSpec().options().stream()
                    .filter(flag -> topicOf(flag) == topic)
                    .sorted(Comparator.comparingInt(flag -> flag.order() < 0 ? Integer.MAX_VALUE : flag.order()))
                    .toList();
            text.append(help.createHeading("%n" + topic.heading + ":%n"))
                    .append(help.optionListExcludingGroups(
                            own, help.createDefaultLayout(), null, help.parameterLabelRenderer()));
        }
        return text.toString();
    }

    /** Of the flags that are not in the table, those on the matrices say what to measure, and the others what to print. */
    private static Option.Topic topicOf(OptionSpec flag) {
        Option.Topic otherwise =
                flag.longestName().matches("--(matrix|read|exclude)") ? Option.Topic.WHAT : Option.Topic.WHERE;
        return Options.ALL.stream()
                .filter(option ->
                        option.flag().isPresent() && List.of(flag.names()).contains(option.toString()))
                .map(Option::topic)
                .findFirst()
                .orElse(otherwise);
    }

    private static OptionSpec specOf(Option<?> option) {
        Option.Flag flag = option.flag().orElseThrow();
        Stream<String> names = Stream.of(
                option.equals(Options.OUTPUTS) ? "-o" : flag.name(),
                flag.name(),
                flag.name().toLowerCase(Locale.ROOT));
        boolean showsDefault = !option.byDefault().isEmpty() && flag.arity() != Option.Arity.NONE;
        OptionSpec.Builder spec = OptionSpec.builder(names.distinct().toArray(String[]::new))
                .order(FIRST_ORDER + Options.ALL.indexOf(option))
                .description(flag.help()
                        + registered(option)
                        + (showsDefault ? " Default: " + option.byDefault() + "." : ""))
                .paramLabel(flag.placeholder());
        return (switch (flag.arity()) {
                    case NONE -> spec.type(boolean.class);
                    case ONE -> spec.type(option.values().type() == Path.class ? Path.class : String.class);
                    case LIST ->
                        spec.type(List.class)
                                .auxiliaryTypes(String.class)
                                .splitRegex(option.equals(Options.BASELINES) ? "" : ",")
                                .hideParamSyntax(true);
                    case REPEATED ->
                        spec.type(List.class)
                                .auxiliaryTypes(option.values().type() == Path.class ? Path.class : String.class);
                })
                .build();
    }

    /** The names that the register of back ends gives an option. */
    private static String registered(Option<?> option) {
        if (option.equals(Options.VARIANT)) {
            return Lists.groupedBy(Providers.BACKENDS, Provider::variants).entrySet().stream()
                    .map(group -> " On " + Words.list(group.getValue()) + ": " + Words.list(group.getKey()) + ".")
                    .collect(Collectors.joining());
        }
        return option.equals(Options.BACKEND)
                ? " " + Words.list(Providers.BACKENDS) + "."
                : option.equals(Options.BASELINES) ? " " + Words.list(Providers.BASELINES) + "." : "";
    }

    static Request read(CommandSpec command, int cores) {
        Map<Option<?>, List<String>> given = new HashMap<>();
        for (Option<?> option : Options.ALL) {
            OptionSpec matched = option.flag()
                    .map(flag -> command.commandLine().getParseResult().matchedOption(flag.name()))
                    .orElse(null);
            if (matched != null) {
                Object value = matched.getValue();
                List<String> words = (value instanceof List<?> all ? all.stream() : Stream.of(value))
                        .map(String::valueOf)
                        .toList();
                given.put(
                        option,
                        option.equals(Options.BASELINES)
                                ? words.stream()
                                        .flatMap(word -> splitKeepingFiles(word).stream())
                                        .toList()
                                : words);
            }
        }
        return Exporting.complete(Request.of(given, cores));
    }

    /** Splits a list at its commas, but not at those in the path of a file that is there. */
    private static List<String> splitKeepingFiles(String list) {
        List<String> parts = List.of(list.split(","));
        List<String> words = new ArrayList<>();
        for (int first = 0, end; first < parts.size(); first = end) {
            end = parts.size();
            while (end > first + 1 && !new File(String.join(",", parts.subList(first, end))).isFile()) {
                end--;
            }
            words.add(String.join(",", parts.subList(first, end)));
        }
        return words;
    }

    /** Throws {@link UsageException} unless the files that a request reads and writes go with its matrices. */
    static void requireUsableFiles(Request request, List<MatrixSource> sources) {
        List<String> inputs = Lists.concat(
                sources.stream().flatMap(source -> source.files().stream()).toList(), request.all(Options.X));
        if (request.all(Options.X).contains("-")
                && (sources.size() > 1 || inputs.getFirst().equals("-"))) {
            throw new UsageException("standard input can be read only once");
        }
        if (request.find(Options.FORKS).orElse(1) > 1
                && inputs.stream().anyMatch(name -> !new MatrixFile(name).canLoadTwice())) {
            throw new UsageException(
                    "--forks reads its input several times, so that cannot be standard input or a pipe");
        }
        List<String> plugins =
                request.all(Options.PLUGIN_FILES).stream().map(Path::toString).toList();
        List<String> read = Lists.concat(inputs, plugins, request.baselineFiles());
        request.all(Options.OUTPUTS).forEach(file -> AtomicFile.requireDistinct("--output", file, read));
        List<String> readOrWritten = Lists.concat(
                read, request.all(Options.OUTPUTS).stream().map(Path::toString).toList());
        request.find(Options.Y_OUT).ifPresent(file -> {
            if (sources.size() > 1) {
                throw new UsageException("--y-out takes one matrix, and there are " + sources.size());
            }
            if (file.toString().equals("-") && request.all(Options.OUTPUTS).isEmpty()) {
                throw new UsageException(
                        "--y-out -: the JSON goes to standard output; send that to a file with --output");
            }
            AtomicFile.requireWritable("--y-out", file, readOrWritten);
        });
        request.find(Options.LOOPS_OUT).ifPresent(folder -> AtomicFile.requireFolder("--loops-out", folder));
        request.find(Options.EXPORT).ifPresent(folder -> {
            AtomicFile.requireFolder("--export", folder);
            Export.FILES.forEach(name -> AtomicFile.requireWritable("--export", folder.resolve(name), readOrWritten));
        });
    }
}
