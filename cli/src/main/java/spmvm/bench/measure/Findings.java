package spmvm.bench.measure;

import java.util.List;
import java.util.Optional;
import spmvm.kernel.Warning;

/**
 * What checking a kernel has found.
 *
 * @param mismatch how its y differs from the reference
 */
public record Findings(Optional<String> mismatch, List<Warning> warnings) {}
