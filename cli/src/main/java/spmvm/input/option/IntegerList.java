package spmvm.input.option;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import spmvm.machine.io.UsageException;

/** Positive integers as an option lists them: {@code 4,8}, {@code 1..1024} for doubling, and {@code all}. */
public final class IntegerList {
    /** Stands for {@code all} until its value is known. */
    private static final int ALL = -1;

    private record Range(int first, int last) {}

    private final List<Range> ranges;

    /** Throws {@link UsageException} for an item that is malformed or above {@code limit}. */
    public IntegerList(String option, List<String> items, int limit) {
        if (items.isEmpty()) {
            throw new UsageException(option + " is empty");
        }
        ranges = items.stream()
                .map(item -> {
                    String[] ends = item.strip().split("\\.\\.", 2);
                    Range range = new Range(parse(option, ends[0], limit), parse(option, ends[ends.length - 1], limit));
                    if (range.last() != ALL && (range.first() == ALL || range.first() > range.last())) {
                        throw new UsageException(option + ": the range '" + item + "' runs backwards");
                    }
                    return range;
                })
                .toList();
    }

    private static int parse(String option, String text, int limit) {
        if (text.equalsIgnoreCase("all")) {
            return ALL;
        }
        if (!text.matches("\\d{1,18}") || Long.parseLong(text) < 1 || Long.parseLong(text) > limit) {
            throw new UsageException(
                    option + ": '" + text + "' is not a whole number from 1 to " + limit + ", a range a..b, or 'all'");
        }
        return Integer.parseInt(text);
    }

    public boolean namesAll() {
        return ranges.stream().anyMatch(range -> range.last() == ALL);
    }

    /** The distinct values, in order. */
    public List<Integer> values(int all) {
        int whole = Math.max(1, all);
        Set<Integer> values = new LinkedHashSet<>();
        for (Range range : ranges) {
            for (long value = range.first();
                    value > 0 && value <= (range.last() == ALL ? whole : range.last());
                    value *= 2) {
                values.add((int) value);
            }
            if (range.last() == ALL) {
                values.add(whole);
            }
        }
        return List.copyOf(values);
    }
}
