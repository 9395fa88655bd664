package spmvm.kernel;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Values for what a kernel otherwise finds out by timing. {@link Kernel#choices} tells what was chosen. Passed back as
 * {@link KernelOptions#CHOICES}, they give the same kernel with no trial.
 */
public record Choices(Map<Key<?>, Object> values) {
    /**
     * One thing that is chosen.
     *
     * @param help says what it is, for the command line
     */
    public record Key<T>(String name, Class<T> type, Predicate<T> allows, String help) {
        private static Key<Boolean> onOrOff(String name, String help) {
            return new Key<>(name, Boolean.class, _ -> true, help);
        }

        private static Key<Integer> between(int least, int most, String name, String help) {
            return new Key<>(
                    name, Integer.class, value -> value >= least && value <= most, help + ", " + least + " to " + most);
        }
    }

    /** Whether x is read with the gather instruction, or with a load for each lane. */
    public static final Key<Boolean> GATHER = Key.onOrOff("gather", "read x with the gather instruction");
    /** What {@code sell-packed} takes a scattered read of x to cost, in bytes. */
    public static final Key<Integer> FETCH_COST =
            Key.between(2, 16, "fetchCost", "what a scattered read of x costs, in bytes");
    /** The width of the vectors that loads fill. */
    public static final Key<Integer> VECTOR_BITS = new Key<>(
            "vectorBits",
            Integer.class,
            Set.of(128, 256, 512)::contains,
            "the width of the vectors that loads fill: 128, 256 or 512");
    /** Whether several indices are loaded at once. */
    public static final Key<Boolean> INDICES_IN_WORDS = Key.onOrOff("indicesInWords", "load several indices at once");
    /** How many entries ahead a loop prefetches. */
    public static final Key<Integer> PREFETCH =
            new Key<>("prefetch", Integer.class, distance -> distance >= 0, "how many entries ahead to prefetch");
    /** Whether it prefetches x too. */
    public static final Key<Boolean> PREFETCH_X = Key.onOrOff("prefetchX", "prefetch x too");
    /** Whether it prefetches the matrix past the outer caches. */
    public static final Key<Boolean> NON_TEMPORAL =
            Key.onOrOff("nonTemporal", "prefetch the matrix past the outer caches");
    /** Whether stretches of x are read in order before they are used. */
    public static final Key<Boolean> READ_AHEAD =
            Key.onOrOff("readAhead", "read stretches of x in order before they are used");
    /** The entries for one call of a loop. */
    public static final Key<Integer> SLICE = Key.between(1, 1 << 30, "slice", "the entries for one call of a loop");
    /** Whether a library is handed one triangle of a symmetric matrix. */
    public static final Key<Boolean> TRIANGLE =
            Key.onOrOff("triangle", "hand a library one triangle of a symmetric matrix");

    /** Every key. */
    public static final List<Key<?>> ALL = List.of(
            GATHER,
            FETCH_COST,
            VECTOR_BITS,
            INDICES_IN_WORDS,
            PREFETCH,
            PREFETCH_X,
            NON_TEMPORAL,
            READ_AHEAD,
            SLICE,
            TRIANGLE);

    /** Leaves everything to trials. */
    public static final Choices NONE = new Choices(Map.of());

    /** Empty if that has not been chosen. */
    public <T> Optional<T> get(Key<T> key) {
        return Optional.ofNullable(key.type().cast(values.get(key)));
    }

    /** False if that has not been chosen. */
    public boolean isOn(Key<Boolean> key) {
        return get(key).orElse(false);
    }

    /** Throws {@link IllegalArgumentException} for a value that the key does not take. */
    public <T> Choices with(Key<T> key, T value) {
        if (!key.allows().test(value)) {
            throw new IllegalArgumentException(key.name() + " cannot be " + value);
        }
        Map<Key<?>, Object> changed = new HashMap<>(values);
        changed.put(key, value);
        return new Choices(Map.copyOf(changed));
    }

    @Override
    public String toString() {
        return ALL.stream()
                .filter(values::containsKey)
                .map(key -> key.name() + "=" + values.get(key))
                .collect(Collectors.joining(","));
    }
}
