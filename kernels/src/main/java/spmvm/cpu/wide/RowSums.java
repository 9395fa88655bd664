package spmvm.cpu.wide;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spmvm.cpu.jit.Code;
import spmvm.cpu.jit.Int;
import spmvm.cpu.jit.Lanes;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.jit.Reals;
import spmvm.cpu.jit.Word;
import spmvm.kernel.Operation;

/**
 * Writes the sums of a few rows of Y. The lanes of a vector run along a row of X, so an entry is one broadcast and
 * plain loads. A row that is too wide for the registers is summed in panels, each of which reads the entries again.
 */
public final class RowSums {
    private static final int MOST_SUMS = 12;

    /** So many independent sums keep a core's arithmetic busy. */
    private static final int ENOUGH_SUMS = 8;

    private static final int MOST_ROWS = 4;

    private final Code code;
    private final LoopStyle style;
    private final Operation operation;
    private final int rows;
    private final Word x;

    /** A vector's worth of a row of X, which begins at one of the row's real numbers. */
    private record Piece(int first, LoopStyle style) {}

    public RowSums(Code code, LoopStyle style, Operation operation, int rows) {
        this.code = code;
        this.style = style;
        this.operation = operation;
        this.rows = rows;
        x = code.operand(Operands.Name.X);
    }

    /** How many rows to sum side by side: a power of two that divides the height. */
    public static int rowsInStep(LoopStyle style, Operation operation, int height) {
        int wanted = Math.clamp(
                ENOUGH_SUMS / operation.parts() / pieces(style, operation).size(), 1, MOST_ROWS);
        return Math.min(Integer.highestOneBit(wanted), Integer.lowestOneBit(height));
    }

    private static List<Piece> pieces(LoopStyle style, Operation operation) {
        List<Piece> pieces = new ArrayList<>();
        for (int first = 0;
                first < operation.width();
                first += pieces.getLast().style().lanes()) {
            pieces.add(new Piece(first, style.narrowedTo(operation.width() - first)));
        }
        return pieces;
    }

    public int rows() {
        return rows;
    }

    /** For each panel, lets {@code entries} write the loop over the entries, and adds the sums to rows of Y so many bytes apart. */
    public void addTo(Word firstRow, int bytesBetweenRows, Consumer<Panel> entries) {
        List<Piece> pieces = pieces(style, operation);
        int perPanel = MOST_SUMS / operation.parts();
        for (int first = 0, end; first < pieces.size(); first = end) {
            end = Math.min(pieces.size(), first + perPanel);
            if (end < pieces.size() && pieces.get(end).first() % operation.parts() != 0) {
                end++; // The two parts of a complex element need each other's sums.
            }
            Panel panel = new Panel(pieces.subList(first, end));
            entries.accept(panel);
            Word y = code.let(firstRow.bounded());
            for (int row = 0; row < rows; row++) {
                panel.store(row, y.plus((long) row * bytesBetweenRows));
            }
        }
    }

    /** The sums for some of the pieces. A complex matrix's real and imaginary parts have sums of their own. */
    public final class Panel {
        private final List<Piece> pieces;
        private final List<Code.Variable<Reals>> sums = new ArrayList<>();

        private Panel(List<Piece> pieces) {
            this.pieces = pieces;
            for (int copy = 0; copy < rows * operation.parts(); copy++) {
                pieces.forEach(piece -> sums.add(code.variable(lanes(piece).zero())));
            }
        }

        private Lanes lanes(Piece piece) {
            return new Lanes(code, piece.style());
        }

        private Code.Variable<Reals> sum(int row, int part, Piece piece) {
            return sums.get((row * operation.parts() + part) * pieces.size() + pieces.indexOf(piece));
        }

        private Word within(Word row, int element) {
            return row.plus((long) element * style.valueBytes());
        }

        /** Adds the value at an address, times a row of X, to one of the rows. */
        public void add(int row, Int column, Word value) {
            Word factors = code.let(x.element(column, operation.rowBytes()));
            Map<Integer, List<Reals>> partsByLanes = new HashMap<>();
            for (Piece piece : pieces) {
                Lanes lanes = lanes(piece);
                List<Reals> parts = partsByLanes.computeIfAbsent(
                        lanes.count(),
                        _ -> IntStream.range(0, operation.parts())
                                .mapToObj(part -> code.let(lanes.broadcast(within(value, part))))
                                .toList());
                Reals factor = code.let(lanes.load(within(factors, piece.first())));
                for (int part = 0; part < parts.size(); part++) {
                    lanes.accumulate(sum(row, part, piece), parts.get(part), factor);
                }
            }
        }

        private void store(int row, Word y) {
            for (Piece piece : pieces) {
                if (!operation.complex()) {
                    lanes(piece)
                            .addTo(within(y, piece.first()), sum(row, 0, piece).get());
                    continue;
                }
                Lanes single = lanes(piece).single();
                for (int element = piece.first();
                        element < piece.first() + piece.style().lanes();
                        element++) {
                    Reals ofReal = element(row, 0, element);
                    Reals ofImaginary = element(row, 1, element ^ 1);
                    single.addTo(
                            within(y, element),
                            element % 2 == 0 ? single.subtract(ofReal, ofImaginary) : single.add(ofReal, ofImaginary));
                }
            }
        }

        private Reals element(int row, int part, int element) {
            Piece piece = pieces.reversed().stream()
                    .filter(each -> each.first() <= element)
                    .findFirst()
                    .orElseThrow();
            return lanes(piece).lane(sum(row, part, piece).get(), element - piece.first());
        }
    }
}
