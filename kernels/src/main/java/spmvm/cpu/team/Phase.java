package spmvm.cpu.team;

/** A step of a job. No member of the team begins the next phase before all have ended this one. */
@FunctionalInterface
public interface Phase {
    void run(int member);

    /** Runs on one thread, after all members have ended the phase and before any goes on. */
    default void conclude() {}
}
