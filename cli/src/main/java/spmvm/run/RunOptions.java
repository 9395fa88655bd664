package spmvm.run;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import spmvm.matrix.Permute;
import spmvm.result.Method;

/** What holds for all configurations of a run. Nulls are options that were not given. */
public record RunOptions(
        double minSeconds,
        AlphaMode alphaMode,
        @Nullable Long cacheBytes,
        @Nullable Double bandwidthGBs,
        boolean refreshBandwidth,
        Reorder reorder,
        Permute permute,
        List<BackendKind> baselines,
        @Nullable String device,
        @Nullable String xFile,
        @Nullable Path yFile) {
    public Method method() {
        return new Method(
                minSeconds,
                alphaMode.toString(),
                cacheBytes,
                bandwidthGBs,
                xFile,
                baselines.stream().map(BackendKind::toString).toList());
    }
}
