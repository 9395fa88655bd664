package spmvm.bench.run;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import spmvm.input.MatrixSource;
import spmvm.input.option.Method;
import spmvm.input.option.Settings;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/** The records of the file that a run resumes, by the source of their matrix. */
public final class EarlierRecords {
    private final Map<String, List<Result>> byName;
    private final Map<String, List<Result>> bySource;

    public EarlierRecords(List<Result> records) {
        byName = Lists.groupedBy(records, result -> result.matrix().name());
        bySource = Lists.groupedBy(records, result -> result.matrix().source());
    }

    /** Those of this configuration on this very matrix. */
    List<Result> of(MatrixInfo matrix, Settings settings) {
        return byName.getOrDefault(matrix.name(), List.of()).stream()
                .filter(result -> result.isOf(matrix, settings))
                .toList();
    }

    /** Those for which a source was loaded, if it has not changed since. */
    public List<Result> ofUnchanged(MatrixSource source) {
        List<Result> all = bySource.getOrDefault(source.source(), List.of());
        String stamp = all.isEmpty() ? null : source.stamp().orElse(null);
        return all.stream()
                .filter(result -> stamp != null
                        && result.matrix().rows() != null
                        && stamp.equals(result.origin().inputStamp()))
                .toList();
    }

    /** Whether a record can stand for a new measurement by this method, with this compiler. */
    static boolean serves(Result result, Method method, Optional<String> codePath) {
        return result.isOk()
                && result.method().equals(method)
                && codePath.stream()
                        .allMatch(path -> path.equals(result.outcome().codePath()));
    }
}
