package spmvm.measure;

/** Lets processes that run products together take the same turns. */
@FunctionalInterface
public interface Consensus {
    Consensus ALONE = vote -> vote;

    /** Whether all vote yes. */
    boolean all(boolean vote);
}
