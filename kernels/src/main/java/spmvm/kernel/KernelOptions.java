package spmvm.kernel;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import spmvm.matrix.Permutation;
import spmvm.matrix.Precision;

/** How to run a product. A back end passes over the options that it has no use for. A new option is one more constant here. */
public final class KernelOptions {

    /** The work-items in an OpenCL group, unless {@link #WORK_GROUP_SIZE} says otherwise. */
    public static final int DEFAULT_WORK_GROUP_SIZE = 256;

    /** Leaves a number to a trial on the matrix. */
    public static final int MEASURED = -1;

    /** An option, with its default and the values that it takes. */
    public record Key<T>(String name, Class<T> type, T byDefault, Predicate<T> allows) {

        private static Key<Integer> atLeast(int least, String name, int byDefault) {
            return new Key<>(name, Integer.class, byDefault, value -> value >= least);
        }

        private static <T> Key<T> of(String name, Class<T> type, T byDefault) {
            return new Key<>(name, type, byDefault, _ -> true);
        }
    }

    /** The type of x, y and the sums. */
    public static final Key<Precision> PRECISION = Key.of("precision", Precision.class, Precision.DOUBLE);
    /** How many CPU threads multiply. */
    public static final Key<Integer> THREADS =
            Key.atLeast(1, "threads", Runtime.getRuntime().availableProcessors());
    /** How the work is assigned to these threads. */
    public static final Key<Schedule> SCHEDULE = Key.of("schedule", Schedule.class, Schedule.STATIC);
    /** Which of the back end's kernels runs. */
    public static final Key<Variant> VARIANT = Key.of("variant", Variant.class, Variant.AUTO);

    /** For CRS: share each row among vector lanes or work-items. */
    public static final Key<Boolean> ALONG_ROWS = Key.of("alongRows", Boolean.class, false);

    /** The paper's T, on OpenCL. */
    public static final Key<Integer> THREADS_PER_ROW = Key.atLeast(1, "threadsPerRow", 1);

    /** On OpenCL. It is lowered to what the device allows. */
    public static final Key<Integer> WORK_GROUP_SIZE = Key.atLeast(1, "workGroupSize", DEFAULT_WORK_GROUP_SIZE);

    /** How many vectors are multiplied at once; see {@link Operation}. */
    public static final Key<Integer> VECTORS = Key.atLeast(1, "vectors", 1);

    /** A matrix without imaginary parts then has zeros for them. */
    public static final Key<Boolean> COMPLEX = Key.of("complex", Boolean.class, false);

    /** Whether the values are stored as floats, in a product that is otherwise in double precision. */
    public static final Key<Boolean> MIXED = Key.of("mixed", Boolean.class, false);

    /** How many entries ahead to prefetch, where the back end can; 0 for not at all. */
    public static final Key<Integer> PREFETCH = Key.atLeast(MEASURED, "prefetch", MEASURED);

    /** Whether one triangle may stand for a matrix only if it is symmetric value for value, and not merely to rounding. */
    public static final Key<Boolean> EXACT_SYMMETRY = Key.of("exactSymmetry", Boolean.class, false);

    /** What is not left to trials. A kernel passes over a choice that it does not have. */
    public static final Key<Choices> CHOICES = Key.of("choices", Choices.class, Choices.NONE);

    /** Whether {@link Kernel#run} does y = A·x as a caller gets it, with the permuting of x and y in each product. */
    public static final Key<Boolean> END_TO_END = Key.of("endToEnd", Boolean.class, false);

    /**
     * The permutation by which a square matrix was renumbered on both sides before it was converted. Vectors and new
     * values are then given in the numbering from before. The default, of size 0, stands for none.
     */
    public static final Key<Permutation> NUMBERING = Key.of("numbering", Permutation.class, Permutation.identity(0));

    /** Whether {@link Kernel#setValues} may be called. No encoding may then depend on the values. */
    public static final Key<Boolean> CHANGING_VALUES = Key.of("changingValues", Boolean.class, false);

    /** The seconds for a product of the kernel that this one is to beat. Trials are left out where they could not close the gap. */
    public static final Key<Double> SECONDS_TO_BEAT = Key.of("secondsToBeat", Double.class, Double.POSITIVE_INFINITY);

    /** Those that are not at their default. */
    private final Map<Key<?>, Object> values;

    private KernelOptions(Map<Key<?>, Object> values) {
        this.values = values;
    }

    /** Sets the most common options at once. */
    public KernelOptions(
            Precision precision,
            int threads,
            Schedule schedule,
            Variant variant,
            boolean alongRows,
            int threadsPerRow,
            int workGroupSize,
            int vectors,
            boolean complex) {
        this(defaults()
                .withPrecision(precision)
                .withThreads(threads)
                .withSchedule(schedule)
                .withVariant(variant)
                .withAlongRows(alongRows)
                .withWorkItems(threadsPerRow, workGroupSize)
                .withVectors(vectors)
                .withComplex(complex)
                .values);
    }

    /** For a single real vector. */
    public KernelOptions(
            Precision precision,
            int threads,
            Schedule schedule,
            Variant variant,
            boolean alongRows,
            int threadsPerRow,
            int workGroupSize) {
        this(precision, threads, schedule, variant, alongRows, threadsPerRow, workGroupSize, 1, false);
    }

    /** Double precision on all usable cores. */
    public static KernelOptions defaults() {
        return new KernelOptions(Map.of());
    }

    /** The value of an option, or else its default. */
    public <T> T get(Key<T> key) {
        return key.type().cast(values.getOrDefault(key, key.byDefault()));
    }

    /** Throws {@link IllegalArgumentException} for a value that the option does not take. */
    public <T> KernelOptions with(Key<T> key, T value) {
        if (!key.allows().test(value)) {
            throw new IllegalArgumentException(key.name() + " cannot be " + value);
        }
        Map<Key<?>, Object> changed = new HashMap<>(values);
        changed.put(key, value);
        changed.remove(key, key.byDefault());
        return new KernelOptions(changed);
    }

    /** The value of {@link #PRECISION}. */
    public Precision precision() {
        return get(PRECISION);
    }

    /** The value of {@link #THREADS}. */
    public int threads() {
        return get(THREADS);
    }

    /** The value of {@link #SCHEDULE}. */
    public Schedule schedule() {
        return get(SCHEDULE);
    }

    /** The value of {@link #VARIANT}. */
    public Variant variant() {
        return get(VARIANT);
    }

    /** The value of {@link #ALONG_ROWS}. */
    public boolean alongRows() {
        return get(ALONG_ROWS);
    }

    /** The value of {@link #THREADS_PER_ROW}. */
    public int threadsPerRow() {
        return get(THREADS_PER_ROW);
    }

    /** The value of {@link #WORK_GROUP_SIZE}. */
    public int workGroupSize() {
        return get(WORK_GROUP_SIZE);
    }

    /** The value of {@link #VECTORS}. */
    public int vectors() {
        return get(VECTORS);
    }

    /** The value of {@link #COMPLEX}. */
    public boolean complex() {
        return get(COMPLEX);
    }

    /** The fixed choices, with the prefetch distance if that was given. */
    public Choices choices() {
        return get(PREFETCH) == MEASURED ? get(CHOICES) : get(CHOICES).with(Choices.PREFETCH, get(PREFETCH));
    }

    /** The product that these options ask for. */
    public Operation operation() {
        return new Operation(precision(), complex(), vectors(), get(MIXED));
    }

    /** A copy that asks for another product. */
    public KernelOptions withOperation(Operation value) {
        return with(PRECISION, value.precision())
                .with(COMPLEX, value.complex())
                .with(VECTORS, value.vectors())
                .with(MIXED, value.mixed());
    }

    /** A copy with another {@link #PRECISION}. */
    public KernelOptions withPrecision(Precision value) {
        return with(PRECISION, value);
    }

    /** A copy with another {@link #VECTORS}. */
    public KernelOptions withVectors(int value) {
        return withOperation(new Operation(precision(), complex(), value, get(MIXED)));
    }

    /** A copy with another {@link #COMPLEX}. */
    public KernelOptions withComplex(boolean value) {
        return with(COMPLEX, value);
    }

    /** A copy with another {@link #THREADS}. */
    public KernelOptions withThreads(int value) {
        return with(THREADS, value);
    }

    /** A copy with another {@link #SCHEDULE}. */
    public KernelOptions withSchedule(Schedule value) {
        return with(SCHEDULE, value);
    }

    /** A copy with another {@link #VARIANT}. */
    public KernelOptions withVariant(Variant value) {
        return with(VARIANT, value);
    }

    /** A copy with another {@link #ALONG_ROWS}. */
    public KernelOptions withAlongRows(boolean value) {
        return with(ALONG_ROWS, value);
    }

    /** A copy with another {@link #THREADS_PER_ROW} and {@link #WORK_GROUP_SIZE}. */
    public KernelOptions withWorkItems(int perRow, int perGroup) {
        return with(THREADS_PER_ROW, perRow).with(WORK_GROUP_SIZE, perGroup);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof KernelOptions options && values.equals(options.values);
    }

    @Override
    public int hashCode() {
        return values.hashCode();
    }

    @Override
    public String toString() {
        return values.entrySet().stream()
                .map(entry -> entry.getKey().name() + "=" + entry.getValue())
                .sorted()
                .collect(Collectors.joining(", ", "KernelOptions[", "]"));
    }
}
