package spmvm.bench.run;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import spmvm.bench.measure.Answers;
import spmvm.cpu.team.Caches;
import spmvm.input.LoadedRows;
import spmvm.input.MatrixSource;
import spmvm.input.MatrixSums;
import spmvm.input.RowSelection;
import spmvm.input.file.VectorFile;
import spmvm.input.generate.RandomValues;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.Warning;
import spmvm.machine.io.Json;
import spmvm.machine.model.AlphaSimulation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permutation;
import spmvm.matrix.ReverseCuthillMcKee;
import spmvm.matrix.RowStatistics;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.MatrixProfile;
import spmvm.results.records.Reordering;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** This process's rows of a matrix, as they are multiplied: after any transposing, new values and reordering. */
public final class Problem {

    private final MatrixInfo info;
    private final int[] boundaries;
    private final int firstRow;
    private final List<Warning> warnings;
    private final @Nullable VectorFile givenX;
    private final @Nullable Double transposeSeconds;
    private final @Nullable MatrixProfile profile;
    private final CrsMatrix matrix;
    private final Permutation order;

    /** Null unless the matrix is reordered and timed end to end, so that vectors keep the file's numbering. */
    private final @Nullable CrsMatrix beforeReordering;

    private final @Nullable Reordering reordering;

    /** Some rows of a matrix as they were loaded, with the whole of the user's x. */
    public record Read(
            LoadedRows rows,
            @Nullable Double transposeSeconds,
            @Nullable VectorFile x) {}

    /** {@code whole} makes the sums of the whole matrix of those of this part. */
    public Problem(MatrixSource source, Request request, Read read, int part, UnaryOperator<MatrixSums> whole) {
        matrix = read.rows().matrix();
        order = matrix.rowOrder();
        beforeReordering = null;
        reordering = null;
        boundaries = read.rows().boundaries();
        firstRow = boundaries[part];
        transposeSeconds = read.transposeSeconds();
        givenX = read.x();
        List<String> ofX = givenX == null ? List.of() : givenX.warnings();

        warnings = Lists.concat(read.rows().warnings(), ofX).stream()
                .map(Warning.Kind.INPUT::of)
                .toList();
        MatrixInfo.Values replaced = null;
        if (request.get(Options.RANDOM_VALUES)) {
            boolean symmetric = MatrixSums.isSymmetric(matrix, firstRow, whole);
            RandomValues.assign(matrix, firstRow, request.get(Options.TRANSPOSE), symmetric);
            replaced = symmetric ? MatrixInfo.Values.SYMMETRIC : MatrixInfo.Values.GENERAL;
        }
        info = MatrixFacts.info(source, whole.apply(MatrixSums.of(matrix, firstRow)), matrix.cols(), replaced);
        profile = boundaries.length == 2 ? MatrixFacts.profile(info, matrix) : null;
    }

    /** Loads one of several parts, whose sizes follow the weights. */
    public static Read read(MatrixSource source, Request request, int part, List<Double> weights) {
        RowSelection selection = new RowSelection(part, weights, isComplex(request));
        LoadedRows rows = source.load(request.get(Options.TRANSPOSE) ? selection.whole() : selection);
        HeadStart.await();
        Double seconds = null;
        if (request.get(Options.TRANSPOSE)) {
            long start = System.nanoTime();
            CrsMatrix transposed = rows.matrix().transposed();
            seconds = (System.nanoTime() - start) * 1e-9;
            rows = selection.from(transposed, rows.warnings());
        }
        int vectors = Collections.max(request.all(Options.VECTORS));
        int cols = rows.matrix().cols();
        return new Read(
                rows,
                seconds,
                request.find(Options.X)
                        .map(file -> VectorFile.read(file, cols, vectors, isComplex(request)))
                        .orElse(null));
    }

    private static boolean isComplex(Request request) {
        return request.operations().stream().anyMatch(Operation::complex);
    }

    /** The same whole matrix after RCM. α is simulated if a cache size is given. */
    Problem(Problem original, Caches caches, boolean endToEnd) {
        CrsMatrix before = original.matrix;
        beforeReordering = endToEnd ? before : null;
        if (before.rows() != before.cols()) {
            throw new UnavailableException(original.info.name() + ": RCM needs a square matrix, and this one is "
                    + before.rows() + " x " + before.cols());
        }
        long start = System.nanoTime();
        order = ReverseCuthillMcKee.of(before);
        matrix = before.permuted(order, order);
        double seconds = (System.nanoTime() - start) * 1e-9;
        reordering = new Reordering(
                seconds,
                RowStatistics.of(before).bandwidth(),
                RowStatistics.of(matrix).bandwidth(),
                alpha(before, caches),
                alpha(matrix, caches));

        info = original.info;
        boundaries = original.boundaries;
        firstRow = original.firstRow;
        warnings = original.warnings;
        givenX = original.givenX;
        transposeSeconds = original.transposeSeconds;
        profile = original.profile;
    }

    private static @Nullable Double alpha(CrsMatrix matrix, Caches caches) {
        return !caches.isKnown()
                ? null
                : Json.known(
                        new AlphaSimulation(matrix, Operation.PLAIN, 1, Schedule.STATIC, Caches.one(caches.bytesEach()))
                                .sampled());
    }

    /** The whole of the user's x, or else of the default one, in the order that kernels take it. */
    public double[] x(Operation operation) {
        double[] x = givenX == null ? Answers.defaultX(matrix.cols(), operation) : givenX.as(operation);
        if (order.isIdentity() || beforeReordering != null) {
            return x;
        }
        double[] reordered = operation.newVectors(matrix.cols());
        order.toStored(x, reordered, operation.width());
        return reordered;
    }

    /** This process's part of a y, in the order of the file's rows. */
    double[] inFileOrder(double[] y, Operation operation) {
        if (beforeReordering != null) {
            return y;
        }
        double[] original = operation.newVectors(matrix.rows());
        order.toOriginal(y, original, operation.width());
        return original;
    }

    /** Of the whole matrix. */
    public MatrixInfo info() {
        return info;
    }

    public CrsMatrix matrix() {
        return matrix;
    }

    /** The matrix in the numbering of the vectors that kernels take. */
    CrsMatrix callersMatrix() {
        return Objects.requireNonNullElse(beforeReordering, matrix);
    }

    /** What kernels must apply to those vectors, as {@link KernelOptions#NUMBERING} says. */
    Permutation numbering() {
        return beforeReordering == null ? KernelOptions.NUMBERING.byDefault() : order;
    }

    /** The first row of each part, and then the row count. */
    public int[] boundaries() {
        return boundaries;
    }

    public int firstRow() {
        return firstRow;
    }

    public Optional<MatrixProfile> profile() {
        return Optional.ofNullable(profile);
    }

    List<Warning> warnings() {
        return warnings;
    }

    @Nullable
    Double transposeSeconds() {
        return transposeSeconds;
    }

    public @Nullable Reordering reordering() {
        return reordering;
    }
}
