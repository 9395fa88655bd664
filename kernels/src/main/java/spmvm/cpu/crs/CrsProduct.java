package spmvm.cpu.crs;

import spmvm.cpu.jit.Loop;
import spmvm.cpu.jit.LoopStyle;
import spmvm.cpu.jit.Loops;
import spmvm.cpu.jit.Operands;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Site;
import spmvm.cpu.product.Vectors;
import spmvm.cpu.wide.WideProduct;
import spmvm.matrix.CrsMatrix;

/** CRS, as scalar code or vectorised along each row. */
public final class CrsProduct {
    private CrsProduct() {}

    public static Product place(CrsMatrix matrix, Site site) {
        if (!site.operation().isPlain()) {
            return WideProduct.place(matrix, site);
        }
        LoopStyle style = site.options().alongRows() ? site.styleForScatteredX() : site.scalarStyle();
        Ownership rows = site.inOrder(row -> row);
        Ownership entries = site.inOrder(row -> matrix.rowStart()[row]);
        Vectors vectors = new Vectors(site, matrix, style, rows);
        Operands operands = vectors.operands()
                .withEntries(
                        site.ints(matrix.rowStart(), rows),
                        site.columns(matrix.columns(), style, entries),
                        site.values(matrix.values(), entries));
        Loop loop = Loops.trained(new CrsLoop(style));
        return Product.of(
                "crs-" + style.label(),
                vectors,
                site.dealing((from, to, scratch) -> loop.multiply(operands, from, to, scratch)));
    }
}
