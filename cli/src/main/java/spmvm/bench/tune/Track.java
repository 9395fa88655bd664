package spmvm.bench.tune;

import java.util.Optional;
import java.util.OptionalDouble;
import spmvm.bench.backend.Configuration;

/** Where configurations race against the fastest so far. */
interface Track {
    Optional<Configuration> leader();

    /** Returns the challenger's speed over the leader's, which is 1 for the first; empty if it could not run or was wrong. */
    OptionalDouble challenge(Configuration configuration);
}
