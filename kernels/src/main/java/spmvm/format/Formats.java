package spmvm.format;

import static spmvm.format.Format.Parameter.ALL_ROWS;
import static spmvm.format.Format.Parameter.ASKED;
import static spmvm.format.Format.Parameter.NONE;
import static spmvm.format.Format.Parameter.ONE;
import static spmvm.format.Format.Trait.ALONG_ROWS;
import static spmvm.format.Format.Trait.COMPLEX;
import static spmvm.format.Format.Trait.CPU_VARIANTS;
import static spmvm.format.Format.Trait.CUT_FOR_THREADS;
import static spmvm.format.Format.Trait.KEEPS_ORDER;
import static spmvm.format.Format.Trait.ON_OPENCL;
import static spmvm.format.Format.Trait.OPENCL_VARIANTS;
import static spmvm.format.Format.Trait.PACKED_FOR_KERNEL;
import static spmvm.format.Format.Trait.PLAIN_PADDING;
import static spmvm.format.Format.Trait.SEVERAL_VECTORS;
import static spmvm.format.Format.Trait.SPLITS_ROWS;
import static spmvm.format.Format.Trait.SYMMETRIC;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.symmetric.SymmetricMatrix;
import spmvm.cpu.tiled.TiledMatrix;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackTarget;
import spmvm.packed.PackedMatrix;

/** The register of formats. Help, sweeps, the tuner and the contract tests all go through {@link #ALL}. */
public final class Formats {
    /** Compressed rows, with a scalar kernel. */
    public static final Format CRS = Format.of("crs", (matrix, _, _) -> matrix)
            .with(ON_OPENCL, SEVERAL_VECTORS, COMPLEX)
            .seededWith(0, 0);
    /** SELL-C-σ as in the paper. */
    public static final Format SELL =
            sellOf("sell").taking(ASKED, ASKED).seededWith(2, 2048).seededWith(8, 256);
    /** SELL-C-σ with each chunk compressed. */
    public static final Format SELL_PACKED = Format.of("sell-packed", (Deferring) Formats::packed)
            .with(CPU_VARIANTS, PACKED_FOR_KERNEL, SPLITS_ROWS, ON_OPENCL, OPENCL_VARIANTS, SEVERAL_VECTORS)
            .taking(ASKED, ASKED)
            .seededWith(4, 2048);

    /** Every format, in the order of the help. */
    public static final List<Format> ALL = List.of(
            SELL,
            SELL_PACKED,
            Format.of("sell-symmetric", (Deferring) Formats::symmetric)
                    .with(CUT_FOR_THREADS, CPU_VARIANTS, SYMMETRIC)
                    .seededWith(0, 0),
            Format.of("tiled", (matrix, layout, _) -> new TiledMatrix(matrix, layout.sigma(), layout.threads()))
                    .with(CUT_FOR_THREADS, KEEPS_ORDER)
                    .taking(NONE, ASKED)
                    .seededWith(0, 16_384),
            CRS,
            Format.of("crs-simd", (matrix, _, _) -> matrix)
                    .with(CPU_VARIANTS, ON_OPENCL, ALONG_ROWS)
                    .seededWith(0, 0),
            sellOf("ellpack").taking(ALL_ROWS, ONE),
            Format.of("jds", (matrix, layout, _) -> new JdsMatrix(matrix, layout.permute()))
                    .with(CPU_VARIANTS, ON_OPENCL)
                    .taking(NONE, ALL_ROWS),
            sellOf("pjds").taking(ASKED, ALL_ROWS),
            Format.of("hyb", (matrix, _, _) -> new HybMatrix(matrix)).with(CPU_VARIANTS, ON_OPENCL, OPENCL_VARIANTS));

    /** A converter that can leave it to a kernel's threads to write the values, where they will read them. */
    @FunctionalInterface
    interface Deferring extends Format.Converter {
        SparseMatrix convert(CrsMatrix source, Layout layout, StyleChooser styles, boolean deferring);

        @Override
        default SparseMatrix convert(CrsMatrix source, Layout layout, StyleChooser styles) {
            return convert(source, layout, styles, false);
        }
    }

    private Formats() {}

    /** What a format is, in a line for the help. */
    public static String describe(Format format) {
        return switch (format.name()) {
            case "sell" -> "rows sorted within windows of sigma, in padded chunks of C";
            case "sell-packed" -> "sell with each chunk's indices and values compressed";
            case "sell-symmetric" -> "one triangle of a symmetric matrix, as blocks or diagonals";
            case "tiled" -> "panels of sigma rows, each sorted by column";
            case "crs" -> "compressed rows (CSR), with a scalar kernel";
            case "crs-simd" -> "compressed rows, vectorised along each row";
            case "ellpack" -> "all rows padded to the longest";
            case "jds" -> "jagged diagonals: all rows sorted, with no padding";
            case "pjds" -> "sell with all rows sorted";
            case "hyb" -> "ellpack, with the ends of long rows as coordinates";
            default -> throw new IllegalArgumentException("no line describes " + format);
        };
    }

    /** Empty for a name from a later version. */
    public static Optional<Format> named(@Nullable String name) {
        return ALL.stream().filter(format -> format.name().equals(name)).findFirst();
    }

    /** The format that a converted matrix is stored in; empty for a class from elsewhere. */
    public static Optional<Format> of(SparseMatrix matrix) {
        return named(
                switch (matrix) {
                    case CrsMatrix _ -> "crs";
                    case SellMatrix _ -> "sell";
                    case PackedMatrix _ -> "sell-packed";
                    case SymmetricMatrix _ -> "sell-symmetric";
                    case TiledMatrix _ -> "tiled";
                    case JdsMatrix _ -> "jds";
                    case HybMatrix _ -> "hyb";
                    default -> null;
                });
    }

    private static Format sellOf(String name) {
        return Format.of(name, (Deferring) Formats::sell)
                .with(CPU_VARIANTS, ON_OPENCL, OPENCL_VARIANTS, PLAIN_PADDING, SEVERAL_VECTORS, COMPLEX);
    }

    private static SparseMatrix sell(CrsMatrix matrix, Layout layout, StyleChooser styles, boolean deferring) {
        return deferring
                ? SellMatrix.deferred(matrix, layout.chunkHeight(), layout.sigma(), layout.permute())
                : SellMatrix.of(matrix, layout.chunkHeight(), layout.sigma(), layout.permute());
    }

    private static SparseMatrix symmetric(CrsMatrix matrix, Layout layout, StyleChooser styles, boolean deferring) {
        return new SymmetricMatrix(matrix, layout.threads(), layout.changingValues(), deferring);
    }

    private static SparseMatrix packed(CrsMatrix matrix, Layout layout, StyleChooser styles, boolean deferring) {
        PackTarget target =
                PackTarget.of(styles, layout.variant(), layout.precision()).forChangingValues(layout.changingValues());

        return new PackedMatrix(matrix, layout.chunkHeight(), layout.sigma(), layout.permute(), target, deferring);
    }
}
