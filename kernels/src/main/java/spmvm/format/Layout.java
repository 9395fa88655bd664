package spmvm.format;

import java.util.Optional;
import spmvm.cpu.jit.StyleChooser;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.Precision;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackTarget;

/**
 * A format with its parameters.
 *
 * @param chunkHeight 0 where the format has none, and σ likewise
 * @param variant with the precision, the kernel that the storage is made for, where that matters
 * @param threads those that it is cut for, likewise
 * @param changingValues whether it must be able to take other values, likewise
 */
public record Layout(
        Format format,
        int chunkHeight,
        int sigma,
        Permute permute,
        Variant variant,
        Precision precision,
        int threads,
        boolean changingValues) {
    /** The layout that needs no conversion, and from which the others are derived. */
    public static final Layout CRS = new Layout(Formats.CRS, 0, 0, Permute.ROWS, Variant.AUTO, Precision.DOUBLE, 1);

    /** For fixed values. */
    public Layout(
            Format format,
            int chunkHeight,
            int sigma,
            Permute permute,
            Variant variant,
            Precision precision,
            int threads) {
        this(format, chunkHeight, sigma, permute, variant, precision, threads, false);
    }

    /** A matrix in a layout, and the time that it took to get there from CRS. */
    public record Conversion(Layout layout, StyleChooser styles, SparseMatrix matrix, double seconds) {

        /** Whether converting again would give the same. */
        public boolean serves(Layout wanted, StyleChooser wantedStyles) {
            return layout.equals(wanted) && layout.packTarget(styles).equals(layout.packTarget(wantedStyles));
        }
    }

    /** Drops what the format has no use for, so that layouts that store the same are equal. */
    public Layout settled(int rows, int cols, KernelOptions options) {
        boolean forKernel = format.has(Format.Trait.PACKED_FOR_KERNEL);

        return new Layout(
                format,
                format.chunkHeight().valueFor(chunkHeight, rows),
                format.sigma().valueFor(sigma, rows),
                rows == cols && format.sortsRows() ? permute : Permute.ROWS,
                forKernel ? options.variant() : Variant.AUTO,
                forKernel ? options.precision() : Precision.DOUBLE,
                format.has(Format.Trait.CUT_FOR_THREADS) ? options.threads() : 1,
                (forKernel || format.has(Format.Trait.SYMMETRIC)) && options.get(KernelOptions.CHANGING_VALUES));
    }

    /** With another format. */
    public Layout withFormat(Format value) {
        return new Layout(value, chunkHeight, sigma, permute, variant, precision, threads, changingValues);
    }

    /** With another C and σ. */
    public Layout withShape(int newChunkHeight, int newSigma) {
        return new Layout(format, newChunkHeight, newSigma, permute, variant, precision, threads, changingValues);
    }

    /** With other sides that follow the sorting. */
    public Layout withPermute(Permute value) {
        return new Layout(format, chunkHeight, sigma, value, variant, precision, threads, changingValues);
    }

    /** Converts a matrix, and times that. Throws {@link spmvm.support.UnavailableException} if it cannot be stored so. */
    public Conversion convert(CrsMatrix source, StyleChooser styles) {
        return convert(source, styles, false);
    }

    /**
     * The same. With {@code deferring}, SELL in all its forms leaves its values in the source, which must therefore stay as it
     * is. Writing them then counts as the kernel's upload.
     */
    public Conversion convert(CrsMatrix source, StyleChooser styles, boolean deferring) {
        Optional<PackTarget> _ = packTarget(styles); // Measuring the machine is no part of the conversion's time.
        long start = System.nanoTime();
        SparseMatrix matrix = format.converter() instanceof Formats.Deferring converter
                ? converter.convert(source, this, styles, deferring)
                : format.converter().convert(source, this, styles);
        return new Conversion(this, styles, matrix, matrix == source ? 0 : (System.nanoTime() - start) * 1e-9);
    }

    private Optional<PackTarget> packTarget(StyleChooser styles) {
        return format.has(Format.Trait.PACKED_FOR_KERNEL)
                ? Optional.of(PackTarget.of(styles, variant, precision))
                : Optional.empty();
    }
}
