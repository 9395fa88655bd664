package spmvm.bench.baseline;

import java.util.List;
import java.util.function.Function;
import spmvm.kernel.Backend;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.testing.CallersMistakes;
import spmvm.testing.Components;

class LibraryMistakesTest implements CallersMistakes {
    @Override
    public Backend openBackend() {
        Components.mkl();
        return new LibraryBackend(new Mkl(false));
    }

    @Override
    public List<Function<CrsMatrix, SparseMatrix>> formats() {
        return List.of(crs -> crs);
    }
}
