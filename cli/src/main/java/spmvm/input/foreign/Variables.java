package spmvm.input.foreign;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import spmvm.input.LoadedRows;
import spmvm.input.ReadKey;
import spmvm.input.Reading;
import spmvm.machine.io.Text;

/** The sparse variables of a MATLAB or Octave file, and the choice among them. */
final class Variables {
    static final ReadKey KEY =
            new ReadKey("variable", "NAME", ".+", "the sparse variable, such as K, Problem.A or c{2}");
    private static final String COLLECTION = "Problem.A";

    private final Reading file;
    private final Map<String, Supplier<LoadedRows>> found = new LinkedHashMap<>();

    Variables(Reading file) {
        this.file = file;
    }

    void add(String name, Supplier<LoadedRows> matrix) {
        found.put(name, matrix);
    }

    /** The one that was asked for, the collection's, the only one, or the only one that is not nested deep. */
    LoadedRows chosen() {
        if (found.isEmpty()) {
            throw file.error("the file holds no sparse variable; save sparse(A)");
        }
        String all = Text.printable(found.keySet().stream().limit(20).collect(Collectors.joining(", ")));
        Optional<String> named =
                file.options().get(KEY).or(() -> Optional.of(COLLECTION).filter(found::containsKey));
        List<String> candidates = named.map(List::of)
                .orElseGet(() -> found.keySet().stream()
                        .filter(name -> found.size() == 1 || name.matches("\\w+(\\.\\w+)?"))
                        .toList());
        if (candidates.size() != 1) {
            throw file.error("the file holds several sparse variables, " + all + "; pick one with " + KEY.set("NAME"));
        }
        Supplier<LoadedRows> matrix = found.get(candidates.getFirst());
        if (matrix == null) {
            throw file.error("the file holds no sparse variable " + candidates.getFirst() + ", but " + all);
        }
        return matrix.get()
                .after(
                        named.isPresent() || found.size() == 1
                                ? List.of()
                                : List.of("of the sparse variables " + all + ", " + candidates.getFirst() + " is read; "
                                        + KEY.set("NAME") + " picks another"));
    }
}
