package spmvm.cpu.crs;

import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.cpu.wide.WideProduct;
import spmvm.matrix.CrsMatrix;

/** CRS, as scalar code or vectorised along each row. */
public final class CrsProduct {
    private CrsProduct() {}

    public static Product place(CrsMatrix matrix, Placement placement) {
        if (!placement.operation().isPlain()) {
            return WideProduct.place(matrix, placement);
        }
        LoopStyle style = placement.options().alongRows() ? placement.style() : placement.scalarStyle();
        Ownership rows = placement.inOrder(row -> row);
        Ownership entries = placement.inOrder(row -> matrix.rowStart()[row]);
        Vectors vectors = new Vectors(placement, style, rows);
        Arguments arguments = vectors.arguments()
                .with(CrsLoop.ROW_START, placement.ints(matrix.rowStart(), rows))
                .with(Operand.COLUMNS, placement.columns(matrix.columns(), style, entries))
                .with(Operand.VALUES, placement.values(matrix.values(), entries, visitor -> {
                    for (int row = 0; row < matrix.rows(); row++) {
                        for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                            visitor.visit(entry, row, matrix.columns()[entry]);
                        }
                    }
                }));
        LoopForms forms = new LoopForms(style, LoopForms.Reading.SCATTERED_IN_ANY_WIDTH, false);
        return Product.of(
                vectors, forms, each -> "crs-" + each.label(), each -> Units.of(new CrsLoop(each), arguments));
    }
}
