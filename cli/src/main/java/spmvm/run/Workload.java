package spmvm.run;

import java.util.Optional;
import spmvm.result.MatrixInfo;
import spmvm.result.MatrixProfile;
import spmvm.result.Result;
import spmvm.result.Settings;

/** A loaded matrix on which configurations are measured, by one process or by many. */
public interface Workload extends AutoCloseable {
    MatrixInfo info();

    Optional<MatrixProfile> profile();

    /** The settings that the configuration's record would have. */
    Settings describe(Configuration configuration);

    /** Throws {@link spmvm.support.UnavailableException} if the configuration cannot run. */
    Result measure(Configuration configuration);

    @Override
    void close();
}
