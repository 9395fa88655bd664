package spmvm.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import spmvm.bench.run.Recorder;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** What all commands share: the terminal, and errors as a line and a status. */
abstract class Subcommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--quiet", order = 90, description = "No table and no progress; warnings and errors stay.")
    boolean quiet;

    @Option(names = "--debug", order = 91, description = "Show the stack trace of an error.")
    boolean debug;

    /** Returns the exit status. */
    abstract int run(Terminal terminal);

    PrintWriter out() {
        return spec.commandLine().getOut();
    }

    List<String> commandWords() {
        return Lists.concat(
                List.of(spec.root().name()),
                spec.root().commandLine().getParseResult().originalArgs());
    }

    static String suffixOf(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).replaceFirst("(?s).*\\.", "");
    }

    /** Throws {@link UsageException} unless each output has one of the suffixes, can be written, and is no input. */
    static void requireOutputs(List<Path> outputs, List<String> suffixes, List<String> inputs) {
        for (Path output : outputs) {
            if (!suffixes.contains(suffixOf(output))) {
                String most = String.join(", .", suffixes.subList(0, suffixes.size() - 1));
                throw new UsageException(
                        "--output " + output + ": the name must end in ." + most + " or ." + suffixes.getLast());
            }
            AtomicFile.requireWritable("--output", output, inputs);
        }
    }

    /** Goes on past items that are bad or too large, and returns the status that they call for. */
    static <T> int forEach(List<T> items, Terminal terminal, Consumer<T> action) {
        int status = ExitStatus.DONE;
        for (T item : items) {
            try {
                action.accept(item);
            } catch (InputException | UnavailableException refusal) {
                terminal.error(ExitStatus.message(refusal));
                status = status == ExitStatus.BAD_INPUT ? status : ExitStatus.of(refusal);
            }
        }
        return status;
    }

    /** Runs a measurement. If the user interrupts it, the progress line ends with what became of the records. */
    static int interruptibly(Terminal terminal, Recorder recorder, String advice, IntSupplier measurement) {
        Thread farewell = new Thread(() -> {
            recorder.saveSoFar();
            terminal.error("interrupted; " + advice);
        });
        Runtime.getRuntime().addShutdownHook(farewell);
        try {
            return measurement.getAsInt();
        } finally {
            try {
                Runtime.getRuntime().removeShutdownHook(farewell);
            } catch (IllegalStateException alreadyEnding) {
                terminal.say("");
            }
        }
    }

    /** Whether an error that ends the command is this process's to report. */
    boolean reportsErrors() {
        return true;
    }

    @Override
    public Integer call() {
        PrintWriter err = spec.commandLine().getErr();
        // Java cannot tell whether standard error is a terminal, nor how wide, so the launcher does.
        Terminal terminal = new Terminal(err, quiet, Integer.getInteger("spmvm.columns", 0));
        try {
            return run(terminal);
        } catch (RuntimeException | Error failure) {
            if (reportsErrors()) {
                terminal.error(ExitStatus.message(failure));
            }
            if (debug) {
                terminal.trace(failure);
            }
            return ExitStatus.of(failure);
        }
    }
}
