package spmvm.cpu.export;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import spmvm.cpu.product.Blueprint;
import spmvm.cpu.product.PlacedArray;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.ValueMap;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.Indices;
import spmvm.support.Parallel;

/** The file {@code matrix.bin}, and the facts that the C code must know of it. The driver in {@code spmvm.c} reads it. */
final class DataFile {
    private static final String MAGIC = "spmvm-1\n";
    private static final long CHECKSUM_FACTOR = 0x9E37_79B9_7F4A_7C15L;
    private static final int CHECKSUM_ROTATION = 29;

    // What the driver adds the offset of an argument to.
    private static final long NO_BASE = 0;
    private static final long BLOCK = 1;
    private static final long CALLERS_X = 2;
    private static final long CALLERS_Y = 3;

    private final Blueprint blueprint;
    private final Block block = new Block();
    private final Map<Long, Long> placeOfAddress = new HashMap<>();
    private final List<String> facts = new ArrayList<>();
    private long checksum;

    /** Takes the matrix in the caller's numbering. */
    DataFile(Blueprint blueprint, PlanTables plan, CrsMatrix matrix) {
        this.blueprint = blueprint;
        boolean needsFiniteX = blueprint.callers().totals().byteSize() > 0;
        int[] images = blueprint.valueMap().map(ValueMap::images).orElse(new int[0]);
        define("ROWS", matrix.rows());
        define("COLUMNS", matrix.cols());
        define("ENTRIES", matrix.nnz());
        define("THREADS", Integer.toString(blueprint.shares().size()));
        define("PHASES", Integer.toString(blueprint.plan().phases().size()));
        define("NEEDS_FINITE_X", needsFiniteX);
        define("VALUES_MAY_CHANGE", blueprint.valueMap().isPresent());
        define("IS_ONE_TRIANGLE", images.length > 0);
        double tolerance = blueprint.valueMap().map(ValueMap::tolerance).orElse(0.0);
        define("ASYMMETRY", Double.toString(tolerance * blueprint.precision().epsilon() / Precision.DOUBLE.epsilon()));

        List<PlacedArray> own = blueprint.arrays().stream()
                .filter(placed -> baseOf(placed.array()) == BLOCK)
                .toList();
        own.stream().filter(DataFile::isStored).forEach(placed -> place(placed, block.store(placed.array())));
        storeValueMap();
        store("IMAGES_AT", MemorySegment.ofArray(images));
        store(
                "ROW_START_AT",
                MemorySegment.ofArray(needsFiniteX || images.length > 0 ? matrix.rowStart() : new int[0]));
        store("COLUMNS_AT", MemorySegment.ofArray(needsFiniteX ? matrix.columns() : new int[0]));
        store("SIGNS_AT", MemorySegment.ofArray(needsFiniteX ? signs(matrix.values()) : new byte[0]));
        store("FIRST_TASKS_AT", MemorySegment.ofArray(plan.firstTasks));
        store("FIRST_CALLS_AT", MemorySegment.ofArray(plan.firstCalls));
        store("CALLS_AT", MemorySegment.ofArray(plan.calls));

        // These two tables name the places of arrays that come after them, and so are filled last.
        long[] arguments = new long[2 * plan.arguments.size()];
        store("ARGUMENTS_AT", MemorySegment.ofArray(arguments));
        List<PlacedArray> zeros =
                own.stream().filter(placed -> !isStored(placed)).toList();
        long[] gaps = new long[2 * (block.arrays() + zeros.size() + 2)];
        store("GAPS_AT", MemorySegment.ofArray(gaps));
        define("GAPS", gaps.length / 2);
        zeros.forEach(placed -> place(placed, block.reserve(placed.array().byteSize())));
        define("TOTALS_AT", placeOf(blueprint.callers().totals()));
        define(
                "FINITE_X_AT",
                block.reserve(
                        needsFiniteX
                                ? (long) matrix.cols() * blueprint.precision().bytes()
                                : 0));
        System.arraycopy(block.gaps(), 0, gaps, 0, gaps.length);
        for (int i = 0; i < plan.arguments.size(); i++) {
            MemorySegment array = plan.arguments.get(i).array();
            arguments[2 * i] = baseOf(array);
            arguments[2 * i + 1] = (baseOf(array) == BLOCK ? placeOf(array) : 0)
                    + plan.arguments.get(i).bytes();
        }

        define("OWNER_BYTES", block.ownerBytes());
        define("STORED_BYTES", block.storedBytes());
        define("BLOCK_BYTES", block.bytes());
        define("MAGIC", '"' + MAGIC.replace("\n", "\\n") + '"');
    }

    private static boolean isStored(PlacedArray placed) {
        return placed.content() == PlacedArray.Content.MATRIX;
    }

    private long baseOf(MemorySegment array) {
        if (array.address() == blueprint.callers().x().address()) {
            return CALLERS_X;
        }
        if (array.address() == blueprint.callers().y().address()) {
            return CALLERS_Y;
        }
        return array.address() == MemorySegment.NULL.address() ? NO_BASE : BLOCK;
    }

    private long placeOf(MemorySegment array) {
        return requireNonNull(placeOfAddress.get(array.address()));
    }

    private void place(PlacedArray placed, long offset) {
        placeOfAddress.put(placed.array().address(), offset);
        long bytes = placed.elementBytes();
        for (Placement.Share share : blueprint.shares()) {
            placed.forRanges(
                    share, (from, to) -> block.own(offset + from * bytes, offset + to * bytes, share.thread()));
        }
    }

    private void storeValueMap() {
        List<ValueMap.Piece> pieces = blueprint.valueMap().map(ValueMap::pieces).orElse(List.of());
        int[] starts = Indices.starts(pieces.stream().mapToInt(piece -> piece.sources().length));
        char[] offsets = new char[starts[pieces.size()]];
        int[] sources = new int[offsets.length];
        LongStream.Builder table = LongStream.builder();
        for (int number = 0; number < pieces.size(); number++) {
            ValueMap.Piece piece = pieces.get(number);
            System.arraycopy(piece.offsets(), 0, offsets, starts[number], piece.offsets().length);
            System.arraycopy(piece.sources(), 0, sources, starts[number], piece.sources().length);
            table.add(placeOf(piece.array())
                    + (long) piece.first() * blueprint.precision().bytes());
            table.add(starts[number]).add(starts[number + 1]).add(piece.isHalved() ? 1 : 0);
        }
        define("PIECES", pieces.size());
        define("SOURCE_COUNT", sources.length);
        store("PIECES_AT", MemorySegment.ofArray(table.build().toArray()));
        store("OFFSETS_AT", MemorySegment.ofArray(offsets));
        store("SOURCES_AT", MemorySegment.ofArray(sources));
    }

    /** A sign is all that is needed of a value to multiply it by an infinity. */
    private byte[] signs(double[] values) {
        byte[] signs = new byte[values.length];
        Parallel.forRanges(values.length, (from, to) -> {
            for (int entry = from; entry < to; entry++) {
                signs[entry] = (byte) Math.signum(blueprint.precision().round(values[entry]));
            }
        });
        return signs;
    }

    /** Stores a table, whose pages are spread evenly over the threads. */
    private void store(String name, MemorySegment table) {
        long offset = block.store(table);
        int threads = blueprint.shares().size();
        for (int thread = 0; thread < threads; thread++) {
            block.own(
                    offset + table.byteSize() * thread / threads,
                    offset + table.byteSize() * (thread + 1) / threads,
                    thread);
        }
        define(name, offset);
    }

    private void define(String name, long value) {
        define(name, value + "L");
    }

    private void define(String name, boolean value) {
        define(name, value ? "1" : "0");
    }

    private void define(String name, String value) {
        facts.add("#define " + name + " " + value);
    }

    /** As C. The checksum ties the code to this very file, so the file must have been written. */
    String facts() {
        return String.join("\n", facts) + "\n#define CHECKSUM 0x"
                + HexFormat.of().toHexDigits(checksum) + "u";
    }

    void writeTo(Path file) throws IOException {
        checksum = 0;
        block.writeTo(bytes -> {
            while (bytes.hasRemaining()) {
                checksum = Long.rotateLeft(checksum ^ bytes.getLong(), CHECKSUM_ROTATION) * CHECKSUM_FACTOR;
            }
        });
        ByteBuffer header = ByteBuffer.allocate(MAGIC.length() + Long.BYTES).order(ByteOrder.nativeOrder());
        header.put(MAGIC.getBytes(US_ASCII)).putLong(checksum).flip();
        try (WritableByteChannel out = Channels.newChannel(Files.newOutputStream(file))) {
            out.write(header);
            block.writeTo(out::write);
        }
    }
}
