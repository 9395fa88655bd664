package spmvm.cpu;

import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.packed.PackedProduct;
import spmvm.cpu.product.CpuFormat;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.packed.PackTarget;
import spmvm.packed.PackedMatrix;

/**
 * SELL-C-σ with each chunk in the cheapest lossless encodings that its content allows. It is made for one vector width,
 * and runs on the CPU back end.
 *
 * <p>Its chunks are whole vectors: C is rounded up to that, and a chunk of more than four is cut into chunks of four.
 * Rows stay unsorted where a sample shows that to be cheaper, as it is for stencils.
 */
public final class PackedSellMatrix extends PackedMatrix implements CpuFormat {
    private PackedSellMatrix(CrsMatrix source, int chunkHeight, int sigma, Permute permute, PackTarget target) {
        super(source, chunkHeight, sigma, permute, target, false);
    }

    /** For the widest vectors of this machine, and permuted on both sides if the matrix is square. */
    public static PackedSellMatrix of(CrsMatrix source, int chunkHeight, int sigma) {
        return of(source, chunkHeight, sigma, Permute.BOTH, Variant.AUTO);
    }

    /** For the vectors of a CPU variant. Throws {@link spmvm.support.UnavailableException} without vectors, or if it would not fit. */
    public static PackedSellMatrix of(CrsMatrix source, int chunkHeight, int sigma, Permute permute, Variant variant) {
        return of(source, chunkHeight, sigma, permute, variant, Precision.DOUBLE);
    }

    /** The same for either precision. A vector holds twice as many rows in single precision. */
    public static PackedSellMatrix of(
            CrsMatrix source, int chunkHeight, int sigma, Permute permute, Variant variant, Precision precision) {
        return new PackedSellMatrix(
                source, chunkHeight, sigma, permute, PackTarget.of(StyleChooser.MEASURING, variant, precision));
    }

    /** For the variant and precision that a kernel will have, and for changing values if it will take those. */
    public static PackedSellMatrix of(CrsMatrix source, int chunkHeight, int sigma, KernelOptions options) {
        PackTarget target = PackTarget.of(StyleChooser.MEASURING, options.variant(), options.precision())
                .forChangingValues(options.get(KernelOptions.CHANGING_VALUES));
        return new PackedSellMatrix(source, chunkHeight, sigma, Permute.BOTH, target);
    }

    @Override
    public Product place(Placement placement) {
        return PackedProduct.place(this, placement);
    }
}
