package spmvm.bench.selftest;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Device;
import spmvm.bench.backend.Provider;
import spmvm.bench.measure.Answers;
import spmvm.bench.measure.Verification;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.input.MatrixSums;
import spmvm.input.generate.GeneratedMatrix;
import spmvm.input.generate.RandomValues;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Settings;
import spmvm.input.option.ValueType;
import spmvm.kernel.Kernel;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.kernel.Warning;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.UnavailableException;

/** Compares every format and kernel of one device with the reference. */
record KernelChecks(Provider provider, Device device, String area, List<CrsMatrix> matrices) {
    private static final int THREADS = 2;

    /** Between them they have diagonals, dense blocks, scattered columns and long rows. All but the last are symmetric. */
    static List<CrsMatrix> sampleMatrices() {
        List<CrsMatrix> matrices = Stream.of(
                        "stencil5:n=40,values=constant", "mesh:n=6,dof=3", "spin:n=10", "powerlaw:n=1500")
                .map(spec -> new GeneratedMatrix(GeneratedMatrix.PREFIX + spec)
                        .load()
                        .matrix())
                .toList();
        matrices.forEach(matrix ->
                RandomValues.assign(matrix, 0, false, MatrixSums.isSymmetric(matrix, 0, UnaryOperator.identity())));
        return matrices;
    }

    /** Each operation on the automatic kernel comes first, and then each other kernel, so that a short time covers the most. */
    List<Configuration> configurations() {
        ValueType widest = device.widestPrecision() == Precision.DOUBLE ? ValueType.DOUBLE : ValueType.SINGLE;
        Configuration plain = Configuration.on(provider, Settings.NONE)
                .with(Options.PRECISION, widest)
                .with(Options.SIGMA, 64)
                .with(Options.THREADS, THREADS);
        Map<Settings, Configuration> distinct = new LinkedHashMap<>();
        List<Configuration> kernels = new ArrayList<>(List.of(plain));
        Stream.of(ValueType.values()).forEach(type -> kernels.add(plain.with(Options.PRECISION, type)));
        kernels.add(plain.with(Options.VECTORS, 7));
        new TreeSet<>(provider.variants())
                .reversed()
                .forEach(variant -> kernels.add(plain.with(Options.VARIANT, variant)));
        kernels.add(plain.with(Options.THREADS_PER_ROW, 4));
        kernels.stream()
                .flatMap(kernel -> Formats.ALL.stream().map(format -> kernel.with(Options.FORMAT, format)))
                .filter(each ->
                        provider.refusal(each.format(), each.operation()).isEmpty())
                .filter(each -> each.settings().get(Options.VARIANT) != Variant.PLAIN
                        || each.format().equals(Formats.SELL))
                .forEach(each ->
                        distinct.putIfAbsent(each.settled(1, 1).settings().identity(), each));
        return List.copyOf(distinct.values());
    }

    static String subject(Configuration configuration) {
        List<Option<?>> common = List.of(Options.BACKEND, Options.C, Options.SIGMA, Options.THREADS);
        return configuration
                .settled(1, 1)
                .settings()
                .only(option -> !common.contains(option))
                .label();
    }

    /** Most formats treat all patterns alike, and get only the hardest. */
    private List<CrsMatrix> matricesFor(Format format) {
        if (format.has(Format.Trait.SYMMETRIC)) {
            return matrices.subList(0, matrices.size() - 1);
        }
        return format.has(Format.Trait.PACKED_FOR_KERNEL) ? matrices : List.of(matrices.getLast());
    }

    Check check(Configuration asked) {
        Set<String> kernels = new LinkedHashSet<>();
        Set<String> warnings = new LinkedHashSet<>();
        Operation operation = asked.operation();
        try {
            for (CrsMatrix real : matricesFor(asked.format())) {
                Settings settings = asked.settled(real.rows(), real.cols()).settings();
                CrsMatrix matrix = operation.complex()
                        ? real.withImaginary(
                                new SplittableRandom(1).doubles(real.nnz()).toArray())
                        : real;
                Answers right = Answers.of(
                        matrix, operation, Answers.defaultX(matrix.cols(), operation), UnaryOperator.identity());
                try (Kernel kernel = device.prepare(matrix, settings)) {
                    kernels.add(kernel.name());
                    kernel.typedWarnings().stream()
                            .filter(warning -> warning.kind() != Warning.Kind.ADJUSTED)
                            .forEach(warning -> warnings.add(warning.text()));
                    Optional<String> mismatch = Verification.of(kernel, right).mismatch();
                    if (mismatch.isPresent()) {
                        return new Check(
                                area, subject(asked), Check.Status.WRONG, kernel.name() + ": " + mismatch.get());
                    }
                }
            }
        } catch (UnavailableException unavailable) {
            return new Check(area, subject(asked), Check.Status.UNAVAILABLE, unavailable.reason());
        } catch (RuntimeException fault) {
            return new Check(area, subject(asked), Check.Status.WRONG, fault.toString());
        }
        Check.Status status = warnings.isEmpty() ? Check.Status.PASSED : Check.Status.WARNING;
        return new Check(area, subject(asked), status, String.join("; ", warnings.isEmpty() ? kernels : warnings));
    }
}
