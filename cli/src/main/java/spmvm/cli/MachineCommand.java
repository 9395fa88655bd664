package spmvm.cli;

import picocli.CommandLine.Command;
import spmvm.cli.inspect.MachineReport;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;

@Command(
        name = "machine",
        modelTransformer = TableFlags.ForMachine.class,
        description =
                "Show the CPU, bandwidths, counters, OpenCL devices and baselines, and how to enable what is missing.",
        footer = "  spmvm machine --threads 1..all --refresh")
final class MachineCommand extends Subcommand {

    @Override
    int run(Terminal terminal) {
        Request request = TableFlags.read(spec, Runtime.getRuntime().availableProcessors());

        MachineReport report = MachineReport.of(request.all(Options.THREADS), request.get(Options.REFRESH), terminal);
        out().append(Json.pretty(report)).flush();
        terminal.say(report.render());
        return ExitStatus.DONE;
    }
}
