package spmvm.cpu.product;

import java.util.List;
import java.util.Optional;
import spmvm.cpu.loop.Plan;
import spmvm.matrix.Precision;

/**
 * All that another program needs to run a kernel's y = A·x. Its arrays are the kernel's own, and end with it.
 *
 * @param shares the units that each thread writes first
 * @param valueMap empty if the values are fixed
 */
public record Blueprint(
        Plan plan,
        Precision precision,
        List<PlacedArray> arrays,
        List<Placement.Share> shares,
        NativeVectors callers,
        Optional<ValueMap> valueMap) {}
