package spmvm.cpu;

/**
 * How the slots of a packed chunk are stored. A slot is one entry for each of the chunk's lanes.
 *
 * @param vectors how many vectors make a slot
 * @param shared all these vectors have the same columns, which are stored and gathered once
 * @param constant each slot has one value for all lanes
 * @param alongRow the lanes are not rows, but share a single long row
 */
record Encoding(Columns columns, int lanes, int vectors, boolean shared, boolean constant, boolean alongRow) {
    /** How a slot finds its elements of x. */
    enum Columns {
        /** Consecutive columns from a base: a plain load. */
        UNIT_STRIDE("stride", 0, 0),
        /** For each vector, byte offsets into two vectors' worth of x: two loads and a shuffle. */
        WINDOW("window", 1, 1),
        /** Byte offsets from a base, gathered. */
        BYTE_OFFSETS("offset8", 1, GATHER_COST),
        /** 16-bit offsets from a base, gathered. */
        SHORT_OFFSETS("offset16", 2, GATHER_COST),
        /** Whole indices, gathered, as in plain SELL. */
        INDICES("index32", 4, GATHER_COST);

        final String label;
        final int bytesPerLane;
        final int costPerLane;

        Columns(String label, int bytesPerLane, int costPerLane) {
            this.label = label;
            this.bytesPerLane = bytesPerLane;
            this.costPerLane = costPerLane;
        }
    }

    /** Costs are in bytes that could have been streamed in the same time. This is for starting a chunk and ending its loop. */
    static final int CHUNK_COST = 160;

    private static final int GATHER_COST = 5;

    int height() {
        return lanes * vectors;
    }

    int offsetsPerSlot() {
        return columns == Columns.UNIT_STRIDE ? 0 : shared ? lanes : height();
    }

    int basesPerSlot() {
        return columns == Columns.INDICES ? 0 : columns == Columns.WINDOW ? vectors : 1;
    }

    int valuesPerSlot() {
        return constant ? 1 : height();
    }

    int slotBytes() {
        return Double.BYTES * valuesPerSlot()
                + Integer.BYTES * basesPerSlot()
                + columns.bytesPerLane * offsetsPerSlot();
    }

    /** The cost of a chunk of so many slots. */
    long cost(long slots) {
        return slots == 0 ? 0 : CHUNK_COST + slots * (slotBytes() + columns.costPerLane * offsetsPerSlot());
    }

    Encoding with(Columns other) {
        return new Encoding(other, lanes, vectors, shared, constant, alongRow);
    }

    Encoding withConstant(boolean value) {
        return new Encoding(columns, lanes, vectors, shared, value, alongRow);
    }

    String label() {
        return (alongRow ? "long-" : "") + (shared ? "shared-" : "") + (constant ? "const-" : "") + columns.label;
    }
}
