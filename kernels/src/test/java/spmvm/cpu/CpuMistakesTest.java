package spmvm.cpu;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import spmvm.cpu.symmetric.SymmetricMatrix;
import spmvm.cpu.tiled.TiledMatrix;
import spmvm.kernel.Backend;
import spmvm.kernel.MemoryStreams;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.testing.CallersMistakes;

class CpuMistakesTest implements CallersMistakes {
    @Override
    public Backend openBackend() {
        return new CpuBackend();
    }

    @Override
    public Optional<MemoryStreams> openStreams(Backend backend) {
        return Optional.of(((CpuBackend) backend).openStreams(100, 2));
    }

    @Override
    public List<Function<CrsMatrix, SparseMatrix>> formats() {
        return Stream.concat(
                        CallersMistakes.super.formats().stream(),
                        Stream.<Function<CrsMatrix, SparseMatrix>>of(
                                crs -> PackedSellMatrix.of(crs, 16, 64),
                                crs -> new TiledMatrix(crs, 64, 2),
                                crs -> new SymmetricMatrix(crs, 2)))
                .toList();
    }
}
