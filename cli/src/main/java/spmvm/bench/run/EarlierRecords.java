package spmvm.bench.run;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.CRC32;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
import spmvm.input.MatrixSource;
import spmvm.input.option.Method;
import spmvm.input.option.Settings;
import spmvm.results.records.MatrixInfo;
import spmvm.results.records.Origin;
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

    /** Null if there are no files. A pipe cannot be read twice, and counts as new each time. */
    static @Nullable String checksumOf(List<String> files) {
        CRC32 checksum = new CRC32();
        for (String name : files) {
            if (name.equals("-") || !new File(name).isFile()) {
                return Long.toHexString(ThreadLocalRandom.current().nextLong());
            }
            try {
                FileUtils.checksum(new File(name), checksum);
            } catch (IOException reportedWhenItIsLoaded) {
                checksum.update(0);
            }
        }
        return files.isEmpty() ? null : Long.toHexString(checksum.getValue());
    }

    /** Whether a record can stand for a new measurement with these inputs, by this method, with this compiler. */
    static boolean serves(Result result, Origin now, Method method, Optional<String> codePath) {
        return result.isOk()
                && Objects.equals(result.origin().otherInputs(), now.otherInputs())
                && result.method().equals(method)
                && codePath.stream()
                        .allMatch(path -> path.equals(result.outcome().codePath()));
    }
}
