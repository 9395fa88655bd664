package spmvm.cpu;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import spmvm.cpu.symmetric.SymmetricMatrix;
import spmvm.cpu.tiled.TiledMatrix;
import spmvm.kernel.Backend;
import spmvm.kernel.MemoryStreams;
import spmvm.kernel.Variant;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Permute;
import spmvm.matrix.SparseMatrix;
import spmvm.packed.PackedPart;
import spmvm.testing.CallersMistakes;
import spmvm.testing.Matrices;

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
                                crs -> new TiledMatrix(crs, 64, 2), crs -> new SymmetricMatrix(crs, 2)))
                .toList();
    }

    @Test
    void aChangedOffsetOfAPackedSlotIsRefused() {
        CrsMatrix scattered = Matrices.byRule(64, 200, false, row -> new Random(row).ints(9, 0, 200));
        PackedSellMatrix packed = PackedSellMatrix.of(scattered, 16, 1, Permute.ROWS, Variant.LOADS);
        packed.parts()
                        .map(PackedPart::bytes)
                        .filter(offsets -> offsets.length > 0)
                        .findFirst()
                        .orElseThrow()[3] =
                (byte) 255;

        try (Backend backend = openBackend()) {
            assertThatThrownBy(() -> backend.prepare(packed)).hasMessageContaining("arrays were changed");
        }
    }
}
