package spmvm.bench.plugin;

import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import spmvm.cpu.team.CpuMask;
import spmvm.machine.io.ChildJvm;
import spmvm.machine.io.InputException;
import spmvm.machine.io.TempFolder;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.Text;
import spmvm.support.SystemFiles;
import spmvm.support.UnavailableException;

/** A running {@link PluginHost}. Whatever ends it too early becomes a {@link PluginFailure} that says how. */
final class HostProcess implements AutoCloseable {
    private static final ScheduledThreadPoolExecutor ALARMS = new ScheduledThreadPoolExecutor(
            1, Thread.ofPlatform().daemon().name("spmvm-alarm").factory());
    private static final double START_SECONDS = 120;
    private static final int TICKS_PER_ALARM = 20;
    private static final int FIRST_SIGNAL_STATUS = 128;
    private static final Map<Integer, String> SIGNALS = Map.of(
            4, "SIGILL", 6, "SIGABRT", 7, "SIGBUS", 8, "SIGFPE", 9, "SIGKILL, as when memory runs out", 11, "SIGSEGV");
    private static final Pattern CRASH_SIGNAL = Pattern.compile("(?m)^# +(SIG\\w+) ");
    private static final Pattern CRASH_FUNCTION = Pattern.compile("(?m)^# C +\\[.*] +([^\\s+]+)");

    private final String label;
    private final Terminal terminal;
    private final TempFolder folder = TempFolder.ofSystem();
    private final Process process;
    private final Printed printed;
    private final Wire wire;
    private volatile boolean timedOut;
    private boolean ended;

    HostProcess(String label, Terminal terminal) {
        this.label = label;
        this.terminal = terminal;
        ALARMS.setRemoveOnCancelPolicy(true);
        Path socket = folder.resolve("socket");
        try (ServerSocketChannel server =
                ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(socket))) {
            // C code expects the stack of a main thread.
            List<String> flags = List.of(
                    CpuMask.flagForChild(),
                    "-Xss16m",
                    "-XX:-CreateCoredumpOnCrash",
                    "-XX:ErrorFile=" + folder.resolve("crash"));

            process = ChildJvm.running(PluginHost.class, flags, List.of(socket.toString()))
                    .redirectErrorStream(true)
                    .start();
            printed = new Printed(process.getInputStream());
            closeOnExit(server);
            ScheduledFuture<?> alarm = alarmAfter(START_SECONDS);
            wire = new Wire(server.accept());
            alarm.cancel(false);
        } catch (IOException failure) {
            folder.close();
            String cause = socket + ": " + InputException.describe(failure);
            throw new UnavailableException(
                    "cannot start a process for the plug-in, with a socket at " + cause, failure);
        }
    }

    private void closeOnExit(Closeable channel) {
        CompletableFuture<?> _ = process.onExit().thenRun(() -> IOUtils.closeQuietly(channel));
    }

    /** It counts ticks, each of which follows the last after a delay. So a job that is suspended loses only one. */
    private ScheduledFuture<?> alarmAfter(double seconds) {
        AtomicInteger ticks = new AtomicInteger();
        Runnable tick = () -> {
            if (ticks.incrementAndGet() == TICKS_PER_ALARM) {
                timedOut = true;
                kill();
            }
        };
        long micros = Math.max(1, (long) (1e6 * seconds / TICKS_PER_ALARM));
        return ALARMS.scheduleWithFixedDelay(tick, micros, micros, TimeUnit.MICROSECONDS);
    }

    private void kill() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.toHandle().destroyForcibly();
    }

    /** Sends a request with its details, and returns the reply. The host is killed unless that comes within the seconds. */
    <T> T ask(Wire.Request request, double seconds, Class<T> reply, Object... details) {
        ScheduledFuture<?> alarm = alarmAfter(seconds);
        try {
            wire.send(request);
            wire.send(details);
            Wire.Answer answer = wire.receive(Wire.Answer.class);
            if (answer == Wire.Answer.DONE) {
                return wire.receive(reply);
            }
            String reason = wire.receive(String.class);
            close();
            throw switch (answer) {
                case UNAVAILABLE -> new UnavailableException(reason);
                case BROKEN -> new PluginFailure(reason);
                default -> new InputException("the plug-in " + label + ": " + reason);
            };
        } catch (IOException broken) {
            awaitExit();
            String how = timedOut
                    ? Text.format("hung, and was stopped after %.3g s (see --plugin-timeout),", seconds)
                    : describeExit();
            end(terminal::warn);
            throw new PluginFailure("the plug-in " + how + " while it "
                    + switch (request) {
                        case CHECK -> "was loaded";
                        case PREPARE -> "prepared the matrix and its first product";
                        case RELEASE -> "released the matrix";
                        case SET_X, CLEAR_Y, RUN, READ_Y -> "multiplied";
                    });
        } finally {
            alarm.cancel(false);
        }
    }

    private void awaitExit() {
        process.onExit().completeOnTimeout(process, 2, TimeUnit.SECONDS).join();
        kill();
        process.onExit().join();
    }

    private String describeExit() {
        String report = SystemFiles.read(folder.resolve("crash")).orElse("");
        int status = process.exitValue();
        Optional<String> signal =
                found(CRASH_SIGNAL, report).or(() -> Optional.ofNullable(SIGNALS.get(status - FIRST_SIGNAL_STATUS)));
        return signal.isEmpty() && report.isEmpty()
                ? "exited with status " + status
                : "crashed" + signal.map(name -> " with " + name).orElse("")
                        + found(CRASH_FUNCTION, report)
                                .map(name -> " in " + name)
                                .orElse("");
    }

    private static Optional<String> found(Pattern pattern, String text) {
        return pattern.matcher(text).results().map(match -> match.group(1)).findFirst();
    }

    boolean hasEnded() {
        return ended;
    }

    private void end(Consumer<String> show) {
        if (!ended) {
            ended = true;
            awaitExit();
            closeOnExit(wire);
            folder.close();
            printed.text().ifPresent(text -> show.accept(label + " printed:" + text));
        }
    }

    @Override
    public void close() {
        end(terminal::say);
    }
}
