package spmvm.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import spmvm.bench.selftest.Check;
import spmvm.bench.selftest.Selftest;
import spmvm.input.option.Options;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;

@Command(
        name = "selftest",
        description =
                "Check every kernel on every device, and the clocks, counters, pinning and page placement. The status is 1 for a wrong result, and 4 if it did not finish.",
        footer = "  spmvm selftest > selftest.json")
final class SelftestCommand extends Subcommand {
    @Option(
            names = "--budget",
            order = 1,
            paramLabel = "SECONDS",
            description = "Begin no kernel after this time. Default: no limit.")
    @Nullable
    String budget;

    @Option(
            names = "--only",
            order = 2,
            paramLabel = "TEXT",
            defaultValue = "",
            description = "Check only what has this in its name, such as sell-packed or opencl.")
    String only;

    @Override
    int run(Terminal terminal) {

        Selftest test =
                Selftest.run(budget == null ? Double.POSITIVE_INFINITY : Options.BUDGET.parse(budget), only, terminal);
        out().append(Json.pretty(test)).flush();
        terminal.say(test.render());
        if (test.has(Check.Status.WRONG)) {
            return ExitStatus.FAULT;
        }
        if (!test.finished()) {
            terminal.error("the budget ended before all kernels were checked");
        }
        return test.finished() ? ExitStatus.DONE : ExitStatus.UNAVAILABLE;
    }
}
