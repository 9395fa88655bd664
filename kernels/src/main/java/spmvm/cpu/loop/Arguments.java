package spmvm.cpu.loop;

import static java.util.Objects.requireNonNull;

import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a loop's operands stand for. */
public record Arguments(Map<Operand, Argument> values) {
    public static final Arguments NONE = new Arguments(Map.of());

    /** A place {@code bytes} from the beginning of an array, which may lie outside it. For a count the array is null. */
    public record Argument(MemorySegment array, long bytes) {
        public Argument plus(long more) {
            return new Argument(array, bytes + more);
        }
    }

    public Arguments with(Operand operand, Argument argument) {
        Map<Operand, Argument> more = new HashMap<>(values);
        more.put(operand, argument);
        return new Arguments(more);
    }

    public Arguments with(Operand operand, MemorySegment array) {
        return with(operand, new Argument(array, 0));
    }

    public Arguments withCount(Operand operand, long count) {
        return with(operand, new Argument(MemorySegment.NULL, count));
    }

    public Arguments shifted(Operand operand, long bytes) {
        return with(operand, get(operand).plus(bytes));
    }

    public Argument get(Operand operand) {
        return requireNonNull(values.get(operand), operand.name());
    }

    /** x as a Java array, where the compiler keeps it so. */
    public @Nullable Object heapX() {
        return values.containsKey(Operand.X) ? get(Operand.X).array().heapBase().orElse(null) : null;
    }

    /** The addresses and counts, in the order of a routine's operands. */
    public long[] of(Routine routine) {
        return routine.operands().stream()
                .map(this::get)
                .mapToLong(argument -> argument.array().address() + argument.bytes())
                .toArray();
    }
}
