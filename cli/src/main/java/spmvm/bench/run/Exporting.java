package spmvm.bench.run;

import java.nio.file.Path;
import java.util.List;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Providers;
import spmvm.bench.backend.SweepPlan;
import spmvm.bench.measure.ReadyKernel;
import spmvm.cpu.CpuBackend;
import spmvm.cpu.export.Export;
import spmvm.input.MatrixSource;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.input.option.ValueRule;
import spmvm.input.option.Words;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.UsageException;
import spmvm.matrix.CrsMatrix;
import spmvm.support.UnavailableException;

/** What {@code --export} implies, refuses and writes. */
public final class Exporting {
    private Exporting() {}

    /** Adds what an export implies to a request. Throws {@link UsageException} if it asks for what cannot be exported. */
    public static Request complete(Request request) {
        if (request.find(Options.EXPORT).isEmpty()) {
            return request;
        }
        String backend = Providers.NATIVE.name();
        refuseIf(
                request.given().containsKey(Options.BACKEND)
                        && !Words.among("--backend", request.all(Options.BACKEND), Providers.BACKENDS)
                                .contains(Providers.NATIVE),
                "writes C for the CPU, and so takes --backend " + backend);
        refuseIf(
                request.operations().stream().anyMatch(operation -> !operation.isPlain() || operation.mixed()),
                "takes one real vector, with --precision double or single");
        refuseIf(
                request.get(Options.RANDOM_VALUES) && request.get(Options.VALUES) == ValueRule.FIXED,
                "would fix the random values in the kernel; leave out --random-values, or add --values changing");
        refuseIf(request.get(Options.MPI), "writes a kernel for one process, and does not go with --mpi");
        refuseIf(
                request.get(Options.RESUME) || request.find(Options.FORKS).orElse(1) > 1,
                "writes the kernel that this process measures, and does not go with --resume or --forks");
        return request.with(Options.BACKEND, backend).with(Options.END_TO_END, true);
    }

    /** Throws {@link UsageException} if a sweep that is to export has more than one kernel, or none. */
    public static void requireOneKernel(SweepPlan plan, List<MatrixSource> sources) {
        if (plan.request().find(Options.EXPORT).isPresent()) {
            refuseIf(sources.size() != 1, "takes one matrix, and there are " + sources.size());
            long kernels = plan.configurations(CrsMatrix.MAX_DIMENSION, CrsMatrix.MAX_DIMENSION).stream()
                    .filter(Exporting::isOwn)
                    .count();
            refuseIf(kernels != 1, "takes one configuration, and there are " + kernels + "; tune exports the fastest");
        }
    }

    private static void refuseIf(boolean isRefused, String reason) {
        if (isRefused) {
            throw new UsageException("--export " + reason);
        }
    }

    static boolean isOwn(Configuration configuration) {
        return !configuration.isBaseline() && configuration.backend().equals(Providers.NATIVE);
    }

    /** Throws {@link UnavailableException} if a file cannot be written. */
    static void write(Path folder, ReadyKernel ready, Problem problem) {
        Settings settings = ready.configuration().settings();
        String matrix = (settings.getOrDefault(Options.TRANSPOSE) ? "the transpose of " : "")
                + problem.info().name();
        List<String> origin = List.of(
                "y = A x for " + matrix + ", exported by spmvm.",
                "It was measured on " + CpuBackend.processorName() + " as " + settings.label() + ".");
        Export export = new Export(ready.kernel(), problem.callersMatrix(), origin);
        for (String name : Export.FILES) {
            AtomicFile.writeOutput(folder.resolve(name), file -> export.write(name, file));
        }
    }
}
