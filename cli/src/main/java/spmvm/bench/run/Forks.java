package spmvm.bench.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.machine.io.ChildJvm;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.InputException;
import spmvm.machine.io.TempFolder;
import spmvm.machine.io.Terminal;
import spmvm.results.records.Fork;
import spmvm.results.records.Outcome;
import spmvm.results.records.Result;
import spmvm.results.store.DocumentReader;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/**
 * The records of other processes that have run the same command. Each process gets other memory and other compiled code,
 * so the spread between them is wider than the interval within any.
 */
public record Forks(List<Ended> runs) {
    /** One process, counted from 1, with the records that it left. */
    public record Ended(int number, int status, List<Result> results) {
        /** Its record of the same configuration as ours, or a failure if it ended before it had one. */
        Result counterpartOf(Result own) {
            Result found = results.stream()
                    .filter(other -> other.matrix().source().equals(own.matrix().source()))
                    .filter(other -> other.isOf(own.matrix(), own.settings())
                            || other.matrix().rows() == null)
                    .findFirst()
                    .orElse(null);
            if (found != null && found.outcome().status() != Outcome.Status.FAILED) {
                return found;
            }
            Outcome cause = found != null
                    ? found.outcome()
                    : Outcome.notRun(
                            Outcome.Status.FAILED, "it ended with status " + status + " before it measured this");
            return Result.without(own.matrix(), own.settings(), cause.in("fork " + number), own.method(), own.origin());
        }
    }

    public static final Forks NONE = new Forks(List.of());

    /** The JVM's report of a crash has about this many. */
    private static final int LINES_SHOWN = 20;

    /**
     * Runs a request in {@code count} fresh JVMs, one after another.
     *
     * @param command turns a request into the arguments of {@code main}
     */
    public static Forks run(
            int count, Class<?> main, Request request, Function<Request, List<String>> command, Terminal terminal) {
        List<Ended> runs = new ArrayList<>();
        for (int fork = 1; fork <= count; fork++) {
            terminal.say("process " + fork + " of " + (count + 1));
            try (TempFolder folder = TempFolder.ofSystem()) {
                Path output = folder.resolve("fork.json");
                Request own = request.with(Options.FORKS).with(Options.Y_OUT).with(Options.OUTPUTS, output);
                Path printed = folder.resolve("printed");
                int status = runOne(main, command.apply(own), printed);
                if (status > ExitStatus.UNAVAILABLE || !Files.exists(output)) {
                    terminal.warn("process " + fork + " ended with status " + status + lastLinesOf(printed));
                }
                runs.add(new Ended(
                        fork,
                        status,
                        Files.exists(output) ? DocumentReader.read(output).results() : List.of()));
            } catch (IOException failure) {
                throw new UnavailableException("--forks: " + InputException.describe(failure), failure);
            }
        }
        return new Forks(runs);
    }

    private static String lastLinesOf(Path printed) throws IOException {
        List<String> lines =
                new String(Files.readAllBytes(printed), UTF_8).strip().lines().toList();
        return lines.isEmpty()
                ? ""
                : ", after it printed:\n  "
                        + String.join("\n  ", lines.subList(Math.max(0, lines.size() - LINES_SHOWN), lines.size()));
    }

    private static int runOne(Class<?> main, List<String> arguments, Path printed) throws IOException {
        Process process = ChildJvm.running(main, List.of(), arguments)
                .redirectErrorStream(true)
                .redirectOutput(printed.toFile())
                .start();
        Thread stopper = new Thread(process::destroy);
        Runtime.getRuntime().addShutdownHook(stopper);
        int status = process.onExit().join().exitValue();
        Runtime.getRuntime().removeShutdownHook(stopper);
        return status;
    }

    /** The record of the median process, with the figures of all. A failure in any process takes its place. */
    Result combine(Result own) {
        if (runs.isEmpty() || own.matrix().rows() == null || own.outcome().status() == Outcome.Status.SKIPPED) {
            return own;
        }
        if (!own.isOk()) {
            return Result.without(
                    own.matrix(),
                    own.settings(),
                    own.outcome().in("fork " + (runs.size() + 1)),
                    own.method(),
                    own.origin());
        }
        List<Result> others = runs.stream().map(run -> run.counterpartOf(own)).toList();
        List<Result> all = Lists.concat(others, List.of(own));
        List<Result> measured = all.stream().filter(Result::isOk).toList();
        ToDoubleFunction<Result> speed = each ->
                each.speedup() == null ? each.measuredGflops() : each.speedup().value();
        Result median = measured.stream()
                .sorted(Comparator.comparingDouble(speed))
                .toList()
                .get((measured.size() - 1) / 2);
        List<Fork> figures = measured.stream()
                .map(each -> new Fork(each.measuredGflops(), each.speedups()))
                .toList();
        return all.stream()
                .filter(each -> each.outcome().status() == Outcome.Status.FAILED)
                .findFirst()
                .orElse(median)
                .withForks(figures, own);
    }
}
