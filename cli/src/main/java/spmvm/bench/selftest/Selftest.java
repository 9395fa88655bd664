package spmvm.bench.selftest;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Devices;
import spmvm.bench.backend.Provider;
import spmvm.bench.backend.Providers;
import spmvm.cpu.Affinity;
import spmvm.format.Formats;
import spmvm.input.option.Feature;
import spmvm.input.option.Request;
import spmvm.machine.host.Host;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.host.ToolInfo;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.machine.io.UsageException;
import spmvm.matrix.CrsMatrix;
import spmvm.opencl.DeviceInfo;
import spmvm.opencl.OpenClBackend;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/**
 * The findings on this machine, fit for a bug report.
 *
 * @param passed whether it finished, and nothing was wrong
 * @param finished whether the budget lasted for all that was asked for
 */
public record Selftest(
        ToolInfo tool,
        MachineInfo machine,
        List<DeviceInfo> devices,
        boolean passed,
        boolean finished,
        double seconds,
        List<Check> checks) {
    /** Checks all that has a text in its area and subject. No kernel is begun after the budget. */
    public static Selftest run(double budgetSeconds, String only, Terminal terminal) {
        Predicate<String> wanted = name -> name.toLowerCase(Locale.ROOT).contains(only.toLowerCase(Locale.ROOT));
        long start = System.nanoTime();
        MachineInfo machine = Host.describe();

        List<CrsMatrix> matrices = KernelChecks.sampleMatrices();
        List<Check> checks = new ArrayList<>();
        List<DeviceInfo> devices = new ArrayList<>();
        List<KernelChecks> targets = new ArrayList<>();
        try (Devices run = new Devices(Request.DEFAULTS, machine, Affinity.allowedCpus(), terminal)) {
            checks.addAll(MachineChecks.run(run.cpu(), run.profiles().loads(), wanted));
            attempt(checks, Providers.OPENCL, () -> {
                OpenClBackend.failedPlatforms()
                        .forEach(failure ->
                                checks.add(new Check("opencl", "platform", Check.Status.UNAVAILABLE, failure)));
                devices.addAll(OpenClBackend.devices());
            });
            for (Provider provider : Providers.BACKENDS) {
                Map<String, Supplier<Device>> openers = new LinkedHashMap<>();
                attempt(checks, provider, () -> openers.putAll(provider.eachDevice(run)));
                openers.forEach((area, opener) -> attempt(
                        checks, provider, () -> targets.add(new KernelChecks(provider, opener.get(), area, matrices))));
            }
            checks.addAll(
                    checkInTurn(targets, wanted, () -> (System.nanoTime() - start) * 1e-9 < budgetSeconds, terminal));
        } finally {
            targets.forEach(target -> target.device().close());
        }
        checks.removeIf(check -> !wanted.test(check.area() + " " + check.subject()));
        if (checks.isEmpty()) {
            throw new UsageException(
                    "--only: no check has '" + only + "' in its name; try a format, cpu, opencl or machine");
        }
        if (checks.stream().allMatch(check -> check.status() == Check.Status.UNAVAILABLE)) {
            throw new UnavailableException(
                    "nothing could be checked: " + checks.getFirst().detail());
        }
        boolean finished = checks.stream().noneMatch(check -> check.status() == Check.Status.NOT_REACHED);
        boolean passed = finished && checks.stream().noneMatch(check -> check.status() == Check.Status.WRONG);
        double seconds = (System.nanoTime() - start) * 1e-9;
        return new Selftest(ToolInfo.CURRENT, machine, devices, passed, finished, seconds, checks);
    }

    public boolean has(Check.Status status) {
        return checks.stream().anyMatch(check -> check.status() == status);
    }

    private static void attempt(List<Check> checks, Provider provider, Runnable opening) {
        try {
            opening.run();
        } catch (UnavailableException missing) {
            String part = provider.features(Formats.CRS).contains(Feature.DEVICE) ? "device" : "compiler";
            Check check = new Check(provider.name(), part, Check.Status.UNAVAILABLE, missing.reason());
            if (!checks.contains(check)) {
                checks.add(check);
            }
        }
    }

    private static final class Turn {
        final KernelChecks target;
        final List<Configuration> waiting;
        long spentNanos;

        Turn(KernelChecks target, Predicate<String> wanted) {
            this.target = target;
            waiting = new ArrayList<>(target.configurations());
            waiting.removeIf(each -> !wanted.test(target.area() + " " + KernelChecks.subject(each)));
        }
    }

    /** The device that has had the least time goes next, so that a slow one cannot keep the others from being checked. */
    private static List<Check> checkInTurn(
            List<KernelChecks> targets, Predicate<String> wanted, BooleanSupplier inTime, Terminal terminal) {
        List<Turn> turns =
                targets.stream().map(target -> new Turn(target, wanted)).toList();
        Queue<Turn> queue = new PriorityQueue<>(Comparator.comparingLong(turn -> turn.spentNanos));
        turns.stream().filter(turn -> !turn.waiting.isEmpty()).forEach(queue::add);
        List<Check> checks = new ArrayList<>();
        try (Terminal.Progress progress = terminal.progress(
                turns.stream().mapToInt(turn -> turn.waiting.size()).sum())) {
            for (Turn turn = queue.poll(); turn != null; turn = queue.poll()) {
                Configuration configuration = turn.waiting.removeFirst();
                String subject = KernelChecks.subject(configuration);
                long start = System.nanoTime();
                if (inTime.getAsBoolean()) {
                    progress.announce(checks.size(), turn.target.area() + ": " + subject);
                    checks.add(turn.target.check(configuration));
                } else {
                    checks.add(new Check(turn.target.area(), subject, Check.Status.NOT_REACHED, "the time was up"));
                }
                turn.spentNanos += System.nanoTime() - start;
                if (!turn.waiting.isEmpty()) {
                    queue.add(turn);
                }
            }
        }
        return checks.stream().sorted(Comparator.comparing(Check::area)).toList();
    }

    public String render() {
        List<String> lines = new ArrayList<>();
        Lists.groupedBy(checks, Check::area).forEach((area, own) -> {
            List<String> counts = new ArrayList<>();
            new TreeMap<>(Lists.groupedBy(own, Check::status))
                    .forEach((status, all) -> counts.add(all.size() + " " + status));
            lines.add(area + ": " + String.join(", ", counts));
            Set<String> told = new HashSet<>();
            own.stream()
                    .filter(check -> check.status() != Check.Status.PASSED && told.add(check.detail()))
                    .forEach(
                            check -> lines.add("  " + check.status() + ", " + check.subject() + ": " + check.detail()));
        });
        String wrong = "A kernel is WRONG on this machine. Please report it, with the JSON from standard output.";
        String time = Text.format(finished ? "No wrong result, in %.0f s." : "Not finished after %.0f s.", seconds);

        lines.add(has(Check.Status.WRONG) ? wrong : time);
        return String.join("\n", lines);
    }
}
