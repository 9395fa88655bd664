package spmvm.run;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import spmvm.io.UsageException;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.Precision;

/**
 * The listed values, of which every combination is measured.
 *
 * @param schedules an empty one is the ζ rule
 */
public record SweepPlan(
        List<Format> formats,
        IntegerList chunkHeights,
        IntegerList sigmas,
        List<Precision> precisions,
        List<BackendKind> backends,
        List<Integer> threads,
        List<Optional<Schedule>> schedules,
        List<Variant> variants,
        List<Integer> threadsPerRow,
        int workGroupSize) {
    public SweepPlan {
        for (Variant variant : variants) {
            if (backends.stream().noneMatch(backend -> backend.offers(variant))) {
                throw new UsageException("--kernel " + variant + " belongs to another --backend");
            }
        }
        if (!backends.contains(BackendKind.OPENCL) && !threadsPerRow.equals(List.of(1))) {
            throw new UsageException("--threads-per-row needs --backend opencl");
        }
    }

    /** The baselines first, then the rest in an order in which each layout is converted once. */
    public List<Configuration> configurations(int rows, int cols, RunOptions run) {
        Set<Configuration> all = new LinkedHashSet<>();
        threads.forEach(count -> run.baselines().forEach(baseline -> all.add(Configuration.baseline(baseline, count))));
        for (Format format : formats) {
            for (int chunkHeight : chunkHeights.values(rows)) {
                for (int sigma : sigmas.values(rows)) {
                    Layout layout = Layout.of(format, chunkHeight, sigma, run.permute(), rows, cols);
                    backends.forEach(backend ->
                            precisions.forEach(precision -> all.addAll(configurations(backend, layout, precision))));
                }
            }
        }
        return List.copyOf(all);
    }

    private List<Configuration> configurations(BackendKind backend, Layout layout, Precision precision) {
        boolean hasVariants = backend == BackendKind.CPU
                ? layout.format() != Format.CRS
                : layout.format().usesSellKernels();
        List<Variant> own = variants.stream()
                .filter(variant -> hasVariants && backend.offers(variant))
                .toList();
        List<Configuration> all = new ArrayList<>();
        for (Variant variant : own.isEmpty() ? List.of(Variant.AUTO) : own) {
            KernelOptions options = KernelOptions.defaults()
                    .withPrecision(precision)
                    .withVariant(variant)
                    .withAlongRows(layout.format() == Format.CRS_SIMD)
                    .withThreads(threads.getFirst());
            if (backend == BackendKind.OPENCL) {
                for (int perRow : hasVariants ? threadsPerRow : List.of(1)) {
                    all.add(new Configuration(backend, layout, options.withWorkItems(perRow, workGroupSize), true));
                }
            } else {
                for (int count : threads) {
                    Configuration automatic =
                            new Configuration(backend, layout.forVariant(variant), options.withThreads(count), true);
                    schedules.forEach(schedule ->
                            all.add(schedule.map(automatic::withSchedule).orElse(automatic)));
                }
            }
        }
        return all;
    }
}
