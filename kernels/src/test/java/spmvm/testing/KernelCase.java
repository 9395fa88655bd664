package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.VectorHardware;
import spmvm.cpu.jit.StyleChooser;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.format.Layout;
import spmvm.kernel.Backend;
import spmvm.kernel.Choices;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;

/** A format with the options that pick one of a back end's kernels, and the contract that each must keep. */
public record KernelCase(Format format, int chunkHeight, int sigma, Permute permute, KernelOptions options) {
    public static final Operation SINGLE = new Operation(Precision.SINGLE, false, 1);
    public static final Operation COMPLEX = new Operation(Precision.DOUBLE, true, 1);
    public static final Operation MIXED = new Operation(Precision.DOUBLE, false, 1, true);
    public static final List<Operation> OPERATIONS = List.of(
            Operation.PLAIN,
            SINGLE,
            MIXED,
            COMPLEX,
            new Operation(Precision.DOUBLE, false, 7),
            new Operation(Precision.SINGLE, false, 21),
            new Operation(Precision.DOUBLE, true, 3));

    private static final List<CrsMatrix> DEGENERATE = List.of(
            Matrices.of(new double[150][150], 150),
            Matrices.of(new double[0][0], 0),
            Matrices.of(new double[][] {{5}}, 1));

    public static KernelCase of(Format format, int chunkHeight, KernelOptions options) {
        return new KernelCase(
                format, chunkHeight, 64, Permute.BOTH, options.withAlongRows(format.has(Format.Trait.ALONG_ROWS)));
    }

    /** Every registered format that has a kernel for the options. */
    public static Stream<KernelCase> ofAllFormats(KernelOptions options, boolean onCpu) {
        boolean scalar = options.variant() == Variant.SCALAR
                || (options.variant() == Variant.AUTO && VectorHardware.detect().bits() == 0);
        return Formats.ALL.stream()
                .filter(format -> format.refusal(options.operation(), onCpu).isEmpty()
                        && !(scalar && format.has(Format.Trait.PACKED_FOR_KERNEL)))
                .map(format -> of(format, 32, options));
    }

    public static List<KernelCase> onCpu(List<Operation> operations, Variant... variants) {
        return Stream.of(variants)
                .flatMap(variant -> operations.stream()
                        .map(KernelOptions.defaults().withVariant(variant).withThreads(3)::withOperation))
                .flatMap(options -> ofAllFormats(options, true))
                .toList();
    }

    public static List<KernelCase> onOpenCl(int... threadsPerRow) {
        List<KernelCase> cases = new ArrayList<>();
        for (Operation operation : OPERATIONS) {
            KernelOptions options = KernelOptions.defaults().withOperation(operation);
            ofAllFormats(options, false)
                    .filter(each -> operation.isPlain() || each.format.sigma() != Format.Parameter.ALL_ROWS)
                    .forEach(cases::add);
            Stream.of(Formats.SELL, Formats.SELL_PACKED, Formats.named("hyb").orElseThrow())
                    .filter(_ -> operation.isPlain())
                    .forEach(format -> cases.add(
                            of(format, 32, options.withVariant(Variant.SPLIT).withWorkItems(1, 32))));
            IntStream.of(3, 12)
                    .filter(_ -> operation.isPlain())
                    .forEach(height -> cases.add(of(Formats.SELL, height, options.withVariant(Variant.CHUNK))));
            IntStream.of(threadsPerRow)
                    .filter(perRow -> perRow == 1 || operation.isPlain())
                    .forEach(perRow -> cases.add(of(
                            Formats.SELL, 32, options.withVariant(Variant.ROW).withWorkItems(perRow, 64))));
        }
        return cases;
    }

    /** With a format, a kernel, an operation and a matrix that a seed picks. */
    public static void assertContractOfAny(
            Backend backend, long seed, int chunkHeight, int sigma, Permute permute, KernelOptions team) {
        Random random = new Random(seed ^ ((long) chunkHeight << 20) ^ sigma);
        KernelOptions options = team.withVariant(
                        List.of(Variant.VECTOR128, Variant.VECTOR256, Variant.VECTOR512, Variant.SCALAR, Variant.GATHER)
                                .get(random.nextInt(5)))
                .withOperation(new Operation(
                        Precision.values()[random.nextInt(2)],
                        random.nextInt(6) == 0,
                        random.nextInt(3) == 0 ? random.nextInt(1, 65) : 1));
        boolean mixed = options.precision() == Precision.DOUBLE && !options.complex() && random.nextInt(3) == 0;
        List<KernelCase> formats = ofAllFormats(options.with(KernelOptions.MIXED, mixed), true)
                .filter(each -> !each.format().seeds().isEmpty())
                .toList();
        KernelCase any = formats.get(random.nextInt(formats.size()));
        int rows = random.nextInt(options.vectors() > 1 ? 60 : 260);
        CrsMatrix matrix = any.format().has(Format.Trait.SYMMETRIC)
                ? Matrices.symmetric(Matrices.mixed(seed, rows / 2, rows / 2), random.nextInt(1, 4))
                : Matrices.mixed(
                        random.nextLong(),
                        rows,
                        random.nextBoolean()
                                ? rows
                                : random.nextInt(random.nextBoolean() || options.vectors() > 1 ? 300 : 5000));
        new KernelCase(any.format(), chunkHeight, sigma, permute, any.options()).assertContract(backend, matrix);
    }

    /** Matrices of every kind that the format takes. */
    public List<CrsMatrix> matrices() {
        Stream<CrsMatrix> own = format.has(Format.Trait.SYMMETRIC)
                ? IntStream.rangeClosed(1, 6)
                        .mapToObj(block -> Matrices.symmetric(Matrices.mixed(block, 150 / block, 150 / block), block))
                : Stream.of(Matrices.mixed(1, 150, 150), Matrices.mixed(2, 90, 2500), Matrices.mixed(3, 150, 7));
        if (format.has(Format.Trait.PACKED_FOR_KERNEL)) {
            own = own.map(ValueKind.widestFor(options.operation())::applyTo);
        }

        CrsMatrix diagonals = Matrices.symmetric(
                Matrices.byRule(170, 170, false, row -> IntStream.of(row, row + 1, row + 37, row % 9 == 0 ? 3 : -1)),
                1);
        return Stream.of(own, Stream.of(diagonals), DEGENERATE.stream())
                .flatMap(Function.identity())
                .toList();
    }

    /** The tests' values are narrow, which would spare one triangle its blocks and whole diagonals. So an even size rules that out. */
    public SparseMatrix convert(CrsMatrix matrix) {
        boolean needsFullValues = format.has(Format.Trait.SYMMETRIC) && matrix.rows() % 2 == 0;
        return Layout.CRS
                .withFormat(format)
                .withShape(chunkHeight, sigma)
                .withPermute(permute)
                .settled(
                        matrix.rows(),
                        matrix.cols(),
                        needsFullValues ? options.with(KernelOptions.CHANGING_VALUES, true) : options)
                .convert(matrix, StyleChooser.MEASURING)
                .matrix();
    }

    public Kernel prepare(Backend backend, CrsMatrix matrix) {
        return backend.prepare(convert(matrix), withForms(options));
    }

    /** Checked loops run no trials. So a team with an odd number of threads gets all the forms that trials would try. */
    public static KernelOptions withForms(KernelOptions options) {
        Choices others = Choices.NONE
                .with(Choices.VECTOR_BITS, 512)
                .with(Choices.INDICES_IN_WORDS, true)
                .with(Choices.PREFETCH_X, true)
                .with(Choices.NON_TEMPORAL, true)
                .with(Choices.READ_AHEAD, true)
                .with(Choices.SLICE, 1000);
        return options.threads() % 2 == 0 ? options : options.with(KernelOptions.CHOICES, others);
    }

    public void assertContract(Backend backend) {
        matrices().forEach(matrix -> assertContract(backend, matrix));
        if (options.operation().equals(MIXED)) {
            assertRoundsOnlyTheValues(backend);
        }
    }

    public void assertContract(Backend backend, CrsMatrix real) {
        CrsMatrix matrix = options.complex() ? Matrices.withImaginaryParts(real) : real;
        try (Kernel kernel = prepare(backend, matrix)) {
            assertContract(kernel, matrix, UnaryOperator.identity());
        }
    }

    /** A third is no float, and 2^-40 is lost in a float of x or in a sum of floats. */
    private void assertRoundsOnlyTheValues(Backend backend) {
        double[] y = new double[1];
        try (Kernel kernel = prepare(backend, Matrices.of(new double[][] {{1.0 / 3, 1}}, 2))) {
            kernel.multiply(new double[] {1, 1 + 0x1p-40}, y);
        }
        assertThat(y).as("%s", this).containsExactly(0x1.555556p-2 + 1 + 0x1p-40);
    }

    /** The contract: Y = A·X in the original order, further products add to it, and a new X starts afresh. */
    public void assertContract(Kernel kernel, CrsMatrix matrix, UnaryOperator<double[]> ownPartOfX) {
        Operation operation = options.operation();
        double[] x = Matrices.randomX(matrix.cols() * operation.width());
        double[] y = new double[matrix.rows() * operation.width()];
        double[] once = Matrices.times(matrix, x, operation);
        kernel.multiply(ownPartOfX.apply(x), y);
        assertThat(y).as("%s", this).isEqualTo(once);
        assertThat(kernel.run(2)).isNotNegative();
        kernel.readY(y);
        assertThat(y)
                .as("three products, %s", this)
                .isEqualTo(Arrays.stream(once).map(value -> 3 * value).toArray());
        for (int i = 0; i < x.length; i += 37) {
            x[i] = Double.POSITIVE_INFINITY;
        }
        kernel.multiply(ownPartOfX.apply(x), y);
        assertThat(y).as("padding spoils no row, %s", this).isEqualTo(Matrices.times(matrix, x, operation));
    }

    @Override
    public String toString() {
        return format + "-" + chunkHeight + "-" + sigma + " " + options.variant() + " " + options.operation() + " T="
                + options.threadsPerRow() + " threads=" + options.threads();
    }

    /** Each form of values, in short rows and in a long one, which the kernel's name must show. */
    public void assertContractOfNarrowValues(Backend backend) {
        CrsMatrix pattern = Matrices.byRule(
                200, 900, false, row -> row == 7 ? IntStream.range(0, 700) : new Random(row).ints(5 + row % 3, 0, 900));
        for (ValueKind kind : EnumSet.complementOf(EnumSet.of(ValueKind.DOUBLES))) {
            CrsMatrix matrix = kind.applyTo(pattern);
            try (Kernel kernel = prepare(backend, matrix)) {
                assertThat(kernel.name()).contains(kind.prefix);
                assertContract(kernel, matrix, UnaryOperator.identity());
            }
        }
    }
}
