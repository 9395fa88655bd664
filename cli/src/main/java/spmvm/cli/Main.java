package spmvm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import spmvm.bench.distributed.Launch;
import spmvm.bench.distributed.MpiSession;
import spmvm.bench.run.HeadStart;
import spmvm.machine.host.ToolInfo;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.machine.io.UsageException;
import spmvm.support.UnavailableException;

/** The entry point. */
@Command(
        name = "spmvm",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "A benchmark of sparse matrix-vector products in CRS and SELL-C-sigma.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  spmvm bench --matrix gen:stencil27:n=60",
            "  spmvm tune --matrix suitesparse:RM07R --baseline mkl-optimized",
            "",
            "JSON goes to standard output, and all else to standard error. Exit status:",
            "0 done, 1 a wrong result or a regression, 2 usage, 3 bad input, 4 a device,",
            "library or memory is not available."
        })
public final class Main {
    private static final String VECTOR_MODULE = "jdk.incubator.vector";

    private static final List<Class<?>> COMMANDS = List.of(
            BenchCommand.class,
            TuneCommand.class,
            InfoCommand.class,
            MachineCommand.class,
            ConvertCommand.class,
            FetchCommand.class,
            ReportCommand.class,
            CompareCommand.class,
            SelftestCommand.class,
            CommandLine.HelpCommand.class);

    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {ToolInfo.CURRENT.name() + " " + ToolInfo.CURRENT.version()};
        }
    }

    public static void main(String[] arguments) {
        Locale.setDefault(Locale.ROOT);
        if (arguments.length > 0 && List.of("bench", "tune").contains(arguments[0])) {
            HeadStart.prepareJson();
        }
        loadVectorModule();
        System.exit(run(arguments, writer(FileDescriptor.out), writer(FileDescriptor.err)));
    }

    private static PrintWriter writer(FileDescriptor stream) {
        return new PrintWriter(new FileOutputStream(stream), false, UTF_8);
    }

    /**
     * Loads the Vector API without {@code --add-modules}, which a jar cannot ask for and which prints a warning on every
     * run. The jar's manifest opens the way. Should a JDK close it, the CPU back end says which flag to add.
     */
    private static boolean loadVectorModule() {
        try {
            return ModuleLayer.boot().findModule(VECTOR_MODULE).isPresent()
                    || Class.forName("jdk.internal.module.Modules")
                                    .getMethod("loadModule", String.class)
                                    .invoke(null, VECTOR_MODULE)
                            != null;
        } catch (ReflectiveOperationException closed) {
            return false;
        }
    }

    /** With all commands, or only with the one that the arguments name, since setting each up takes time. */
    static CommandLine commandLine(String... arguments) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> arguments.length > 0
                        && Subcommand.class.isAssignableFrom(command)
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        CommandLine root = new CommandLine(new Main());
        (named.isEmpty() ? COMMANDS : named).forEach(command -> root.addSubcommand(new CommandLine(command)));
        return root;
    }

    /** Runs a command line, and returns its exit status. */
    public static int run(String[] arguments, PrintWriter out, PrintWriter err) {
        CommandLine commandLine = commandLine(arguments)
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler(Main::explainUsage);

        int status = commandLine.execute(arguments);
        if (out.checkError()) {
            err.println("error: cannot write to standard output");
            status = status == ExitStatus.DONE ? ExitStatus.UNAVAILABLE : status;
        }
        err.flush();
        return status;
    }

    private static int explainUsage(ParameterException problem, String[] arguments) {
        CommandLine command = problem.getCommandLine();
        if (arguments.length == 0) {
            command.usage(command.getErr());
        } else if (Launch.size() > 1 && List.of(arguments).contains("--mpi")) {
            return refuseOnAllRanks(problem);
        } else {
            command.getErr().println("error: " + Text.printable(String.valueOf(problem.getMessage())));
            Optional<String> meant = command.getParent() == null
                    ? Spelling.nearest(arguments[0], command.getSubcommands().keySet())
                    : Optional.empty();
            meant.ifPresentOrElse(
                    name -> command.getErr().println("Did you mean 'spmvm " + name + "'?"),
                    () -> CommandLine.UnmatchedArgumentException.printSuggestions(problem, command.getErr()));
            command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
        }
        return ExitStatus.USAGE;
    }

    /** Other ranks may have been given other words, and would wait for this one for ever. */
    private static int refuseOnAllRanks(ParameterException problem) {
        Terminal terminal = new Terminal(problem.getCommandLine().getErr(), true, 0);
        try {
            Supplier<Integer> refusal = () -> {
                throw new UsageException(String.valueOf(problem.getMessage()));
            };
            return MpiSession.run(terminal, false, session -> session.together(refusal));
        } catch (UnavailableException noLibrary) {
            terminal.error(String.valueOf(problem.getMessage()));
            return ExitStatus.USAGE;
        }
    }
}
