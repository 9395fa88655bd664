package spmvm.tune;

import java.util.List;
import spmvm.kernel.Operation;
import spmvm.plan.Provider;

/**
 * What {@code tune} may choose from, and for how long.
 *
 * @param commonFlags what the repeating {@code bench} command needs beside the winner's configuration
 */
public record TuneRequest(
        List<Provider> backends,
        List<Integer> threads,
        Operation operation,
        double budgetSeconds,
        List<String> commonFlags) {}
