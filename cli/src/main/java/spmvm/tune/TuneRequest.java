package spmvm.tune;

import java.util.List;
import java.util.stream.Stream;
import spmvm.kernel.Operation;
import spmvm.plan.Provider;
import spmvm.plan.Providers;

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
        List<String> commonFlags) {

    /** Of the back ends that run on the CPU's threads, the one on which the formats are first compared. The others then race its best. */
    Provider starter() {
        return Stream.of(Providers.NATIVE, Providers.CPU)
                .filter(backends::contains)
                .findFirst()
                .orElse(backends.getFirst());
    }
}
