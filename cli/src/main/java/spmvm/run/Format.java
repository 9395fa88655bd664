package spmvm.run;

import java.util.Locale;
import spmvm.cpu.PackedSellMatrix;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.HybMatrix;
import spmvm.matrix.JdsMatrix;
import spmvm.matrix.SellMatrix;
import spmvm.matrix.SparseMatrix;

/** The values of {@code --format}. A new format is registered here. */
public enum Format {
    SELL,
    SELL_PACKED,
    CRS,
    CRS_SIMD,
    ELLPACK,
    JDS,
    PJDS,
    HYB;

    /** The format's C when the user asks for one, or 0 if it has none. */
    int chunkHeight(int asked, int rows) {
        return switch (this) {
            case SELL, SELL_PACKED, PJDS -> asked;
            case ELLPACK -> Math.max(1, rows);
            case CRS, CRS_SIMD, JDS, HYB -> 0;
        };
    }

    /** The format's σ when the user asks for one, or 0 if it has none. */
    int sigma(int asked, int rows) {
        return switch (this) {
            case SELL, SELL_PACKED -> asked;
            case PJDS, JDS -> Math.max(1, rows);
            case ELLPACK -> 1;
            case CRS, CRS_SIMD, HYB -> 0;
        };
    }

    /** Whether the back ends run it with their SELL kernels. */
    boolean usesSellKernels() {
        return this == SELL || this == PJDS || this == ELLPACK || this == HYB;
    }

    SparseMatrix convert(CrsMatrix source, Layout layout) {
        return switch (this) {
            case CRS, CRS_SIMD -> source;
            case SELL, ELLPACK, PJDS -> SellMatrix.of(source, layout.chunkHeight(), layout.sigma(), layout.permute());
            case SELL_PACKED ->
                PackedSellMatrix.of(source, layout.chunkHeight(), layout.sigma(), layout.permute(), layout.packedFor());
            case JDS -> new JdsMatrix(source, layout.permute());
            case HYB -> new HybMatrix(source);
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
