package spmvm.cli;

import picocli.CommandLine.Command;
import spmvm.io.ExitStatus;
import spmvm.io.Terminal;
import spmvm.json.Json;
import spmvm.selftest.Selftest;

@Command(
        name = "selftest",
        description =
                "Check every kernel on every device, and the clocks, counters, pinning and page placement. It takes at most a minute, and the status is 1 for a wrong result.",
        footer = "  spmvm selftest > selftest.json")
final class SelftestCommand extends Subcommand {
    @Override
    int run(Terminal terminal) {
        Selftest test = Selftest.run(terminal);
        out().append(Json.pretty(test)).flush();
        terminal.say(test.render());
        return test.passed() ? ExitStatus.DONE : ExitStatus.FAULT;
    }
}
