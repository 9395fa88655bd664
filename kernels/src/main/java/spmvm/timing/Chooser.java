package spmvm.timing;

/**
 * Holds the fastest of some candidates, and races each challenger against it. Every choice by timing is made here, from
 * the form of a loop to the numbering of a matrix.
 */
public final class Chooser<T extends Chooser.Candidate> {
    /** One of several ways to do the same work. */
    public interface Candidate {
        /** Runs for a moment, and returns the seconds for a fixed amount of the work. */
        double time();

        /** About how long a call of {@link #time} lasts. */
        default double secondsPerTurn() {
            return 0;
        }
    }

    /**
     * How sure a race must be, as for a {@link PairedComparison}. It may last {@code seconds}, or as long as {@code turns}
     * of the slower candidate.
     */
    public record Rules(double errorRate, double margin, double seconds, int turns) {
        /** A wrong choice between nearly equal forms of a loop costs little, so a trial may be less sure than the tuner. */
        public static final Rules TRIAL = new Rules(0.1, 0.015, 0.03, 9);

        /** For whole kernels. */
        public static final Rules TUNING = new Rules(0.025, 0, 0.3, 14);

        /** For the one race whose verdict is reported. It is long enough for a clear winner to survive a few disturbed rounds. */
        public static final Rules CONFIRMATION = new Rules(0.025, 0, 0.6, 40);

        /** Reordering takes time, and makes a solver permute its vectors, so it must clearly pay. */
        public static final Rules NUMBERING = new Rules(0.025, 0.03, 0.3, 14);

        /** What holds for a machine is kept for good, so it must be surest of all. */
        public static final Rules MACHINE = new Rules(1e-5, 0, 0.2, 0);
    }

    private final Rules rules;
    private T leader;

    public Chooser(Rules rules, T first) {
        this.rules = rules;
        leader = first;
    }

    public T leader() {
        return leader;
    }

    /** Races a candidate that is not to take the lead. */
    public PairedComparison.Outcome compare(Candidate other) {
        double limit =
                Math.max(rules.seconds(), rules.turns() * Math.max(other.secondsPerTurn(), leader.secondsPerTurn()));
        return new PairedComparison(rules.errorRate(), rules.margin(), limit).compare(other::time, leader::time);
    }

    /** The challenger takes the lead if the comparison says so. */
    public PairedComparison.Outcome challenge(T challenger) {
        PairedComparison.Outcome outcome = compare(challenger);
        if (outcome.takesChallenger()) {
            leader = challenger;
        }
        return outcome;
    }
}
