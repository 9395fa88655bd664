package spmvm.input.graph;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line of whole numbers, read as the sizes of the table below it.
 *
 * @param entries null if it does not count them
 * @param isHalf whether it says that only one triangle is listed
 */
record SizeLine(long rows, long cols, @Nullable Long entries, boolean isHalf) {
    /** One number is the vertices. Two are vertices and edges, or else rows and columns. More begin with rows and columns, and the words above them may name the others. */
    static SizeLine of(List<Long> numbers, List<String> words, Table body) {
        long first = numbers.getFirst();
        if (numbers.size() == 1) {
            return new SizeLine(first, first, null, false);
        }
        long second = numbers.get(1);
        if (numbers.size() == 2) {
            SizeLine shape = new SizeLine(first, second, null, false);
            boolean isShape =
                    second != body.count() && body.columns().size() > 2 && second < body.count() && shape.bounds(body);
            return isShape ? shape : new SizeLine(first, first, second, false);
        }
        List<String> names = Columns.plain(words);
        int half = Columns.find(names, "half|(is)?symm?(etr?ic)?");
        long entries = numbers.subList(2, numbers.size()).contains(body.count()) ? body.count() : numbers.get(2);
        return new SizeLine(first, second, entries, half > 1 && half < numbers.size() && numbers.get(half) == 1);
    }

    boolean bounds(Table body) {
        if (body.count() == 0 || body.columns().size() < 2) {
            return false;
        }
        Column sources = body.columns().get(0);
        Column targets = body.columns().get(1);
        int beyond = Math.min(sources.lowest(), targets.lowest()) == 0 ? 1 : 0;
        return sources.highest() <= rows - beyond && targets.highest() <= cols - beyond;
    }

    boolean counts(Table body) {
        return entries != null && entries == body.count();
    }

    void declare(Declarations declared) {
        declared.declareSize(rows, cols);
        declared.entries = entries;
        if (isHalf) {
            declared.undirected = true;
        }
    }
}
