package spmvm.tune;

import java.util.List;
import spmvm.matrix.Precision;
import spmvm.run.BackendKind;

/**
 * What {@code tune} may choose from, and for how long.
 *
 * @param commonFlags what the repeating {@code bench} command needs beside the winner's configuration
 */
public record TuneRequest(
        List<BackendKind> backends,
        List<Integer> threads,
        Precision precision,
        double budgetSeconds,
        List<String> commonFlags) {}
