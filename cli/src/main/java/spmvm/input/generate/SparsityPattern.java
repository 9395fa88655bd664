package spmvm.input.generate;

/**
 * Where a generated matrix has entries.
 *
 * @param roughEntries about how many, by which a hopeless size is refused before any is made
 */
record SparsityPattern(long rows, long cols, double roughEntries, Rule rule) {
    interface Rule {
        void list(int row, RowColumns columns);
    }

    static SparsityPattern square(double rows, double entriesPerRow, Rule rule) {
        return new SparsityPattern((long) rows, (long) rows, rows * Math.min(rows, entriesPerRow), rule);
    }
}
