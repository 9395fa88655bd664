package spmvm.packed;

/** The encodings that a matrix may use. Each needs a loop of its own, so one that would hold few entries is left out. */
interface Repertoire {
    /** For the sample that decides what the whole matrix may use. */
    Repertoire EVERYTHING = new Repertoire() {
        @Override
        public boolean has(Encoding encoding) {
            return !encoding.target().changingValues() || encoding.values() == ValueForm.FULL;
        }

        @Override
        public boolean hasColumnsOf(Encoding encoding) {
            return true;
        }
    };

    boolean has(Encoding encoding);

    /** Whether it may have any form of values but the full one. If not, packing need not look at the values. */
    default boolean hasNarrowValues() {
        return true;
    }

    /** Whether it has the encoding with any form of values. */
    boolean hasColumnsOf(Encoding encoding);
}
