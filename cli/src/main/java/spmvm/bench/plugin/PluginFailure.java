package spmvm.bench.plugin;

/** A plug-in has crashed, exited, hung or broken its contract. Its process is gone, and the run can go on. */
public final class PluginFailure extends RuntimeException {
    PluginFailure(String message) {
        super(message);
    }
}
