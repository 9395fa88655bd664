package spmvm.input.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import spmvm.input.LoadedRows;
import spmvm.testing.Matrices;

/** Random matrices in every kind of file read back as they were, and damaged copies are refused or read. */
class RoundTripTest {
    @TempDir
    Path folder;

    private interface Writer {
        byte[] write(FileWriters matrix) throws IOException;
    }

    private enum Kind {
        TITLED_MARKET(
                m -> m.text("A title\n%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", "%d %d %s\n")),
        SIZE_LINE(m -> m.text("%% mine\n%d %d %d\n", "%d %d %s\n"), "base=1", "sizes=yes"),
        SNAP(m -> m.text("# Nodes: %d Edges: %3$d\n", "%d\t%d\t%s\n")),
        DATA_FRAME(m -> m.text("# Nodes: %d Edges: %3$d\r\n;weight;\"target\";\"source\"\r\n", "0;%3$s;%2$d;%1$d\r\n")),
        NETWORKX(m -> m.text("# Nodes: %d Edges: %3$d\n", "%d %d {'colour': 'red', 'weight': %s}\n")),
        KONECT(m -> m.text("%% bip weighted\n%% %3$d %1$d %2$d\n", "%d %d %s 1200000000\n")),
        DIMACS(m -> m.text("c mine\np sp %d %3$d\n", "a %d %d %s\n")),
        METIS(FileWriters::metis),
        OCTAVE(m -> m.text(
                "# name: n\n# type: scalar\n3\n\n# name: S\n# type: sparse matrix\n# nnz: %3$d\n# rows: %1$d\n# columns: %2$d\n",
                "%d %d %s\n")),
        BOEING(FileWriters::boeing),
        PETSC_SINGLE(m -> m.petsc(4, (out, value) -> out.putFloat((float) value))),
        PETSC_DOUBLE(m -> m.petsc(8, ByteBuffer::putDouble)),
        PETSC_QUAD(m -> m.petsc(4, FileWriters::putQuad), "scalar=quad"),
        PETSC_SINGLE_COMPLEX(
                m -> m.petsc(4, (out, value) -> out.putFloat((float) value).putFloat(1)), "scalar=single-complex"),
        MATLAB_4(m -> m.matlab4(ByteOrder.LITTLE_ENDIAN)),
        MATLAB_4_BIG_ENDIAN(m -> m.matlab4(ByteOrder.BIG_ENDIAN)),
        MATLAB_STRUCT(m -> FileWriters.matlab(m.structArray())),
        MATLAB_CHOICE(m -> FileWriters.matlab(m.sparseArray("K", true), m.sparseArray("M", false)), "variable=M"),
        DIA(FileWriters::diagonals),
        BSR(FileWriters::blocks);

        final Writer writer;
        final List<String> settings;

        Kind(Writer writer, String... settings) {
            this.writer = writer;
            this.settings = List.of(settings);
        }

        double[][] matrix(Random random) {
            int rows = 2 * random.nextInt(1, 7);
            boolean square =
                    EnumSet.of(SNAP, DATA_FRAME, NETWORKX, DIMACS, METIS).contains(this);
            double[][] dense = new double[rows][square ? rows : 3 * random.nextInt(1, 5)];
            for (int entry = random.nextInt(40); entry >= 0; entry--) {
                int row = random.nextInt(rows);
                int column = this == METIS ? (row + random.nextInt(1, rows)) % rows : random.nextInt(dense[0].length);
                dense[row][column] = random.nextInt(-99, 99) / 2.0 + 0.25;
                if (this == METIS) {
                    dense[column][row] = dense[row][column];
                }
            }
            return dense;
        }
    }

    private LoadedRows load(byte[] content, List<String> settings) throws IOException {
        return new MatrixFile(Files.write(folder.resolve("any"), content).toString(), Readers.options(settings)).load();
    }

    @ParameterizedTest
    @EnumSource
    void readsWhatWasWritten(Kind kind) throws IOException {
        for (int seed = 0; seed < 30; seed++) {
            double[][] dense = kind.matrix(new Random(seed));
            assertThat(Matrices.dense(load(kind.writer.write(new FileWriters(dense)), kind.settings)
                            .matrix()))
                    .as("seed %d", seed)
                    .isDeepEqualTo(dense);
        }
    }

    @ParameterizedTest
    @EnumSource
    @Timeout(60)
    void damageIsRefusedByName(Kind kind) throws IOException {
        Random random = new Random(kind.ordinal());
        Damage.survive(
                kind.writer.write(new FileWriters(kind.matrix(random))), damaged -> load(damaged, kind.settings));
    }

    @Test
    void aLogicalMatrixIsOnesAndAChoiceMustBeMade() throws IOException {
        byte[] file = Kind.MATLAB_CHOICE.writer.write(new FileWriters(new double[][] {{0, 5}, {-2, 3}}));
        assertThat(load(file, List.of("variable=K")).matrix().values()).containsExactly(1, 1, 1);
        assertThatThrownBy(() -> load(file, List.of())).hasMessageContaining("K, M; pick one with --read variable=");
        assertThatThrownBy(() -> load(file, List.of("variable=A")))
                .hasMessageContaining("no sparse variable A, but K, M");
    }

    @Test
    void petscScalarsOfOneLengthAreToldApartOrTheDoubtIsSaid() throws IOException {
        Random random = new Random(1);
        double[] row = random.doubles(200, 1, 9).toArray();
        FileWriters many = new FileWriters(new double[][] {row});
        LoadedRows doubles = load(many.petsc(4, ByteBuffer::putDouble), List.of());
        assertThat(doubles.matrix().values()).isEqualTo(row);
        assertThat(doubles.warnings()).isEmpty();
        assertThat(load(many.petsc(4, FileWriters::putQuad), List.of()).matrix().values())
                .isEqualTo(row);
        assertThat(load(
                                many.petsc(
                                        4,
                                        (out, value) ->
                                                out.putFloat((float) value).putFloat(random.nextFloat())),
                                List.of())
                        .matrix()
                        .values())
                .containsExactly(row, within(1e-6));
        FileWriters four = new FileWriters(new double[][] {{4}});
        assertThat(load(four.petsc(4, FileWriters::putQuad), List.of()).warnings())
                .anyMatch(text -> text.contains("scalar=quad"));
        assertThat(load(
                                four.petsc(
                                        4,
                                        (out, value) ->
                                                out.putFloat((float) value).putFloat(0)),
                                List.of())
                        .warnings())
                .anyMatch(text -> text.contains("scalar=single-complex"));
    }

    @Test
    void zstdMayBeginWithASkippableFrameAndHaveALongWindow() throws IOException {
        // One raw block of four bytes, in a frame whose window is 2 to the 10 plus the top five bits of its sixth byte.
        String frame = "502a4d1802000000ffff" + "28b52ffd00%s210000" + "3020310a";
        assertThat(load(HexFormat.of().parseHex(frame.formatted("a8")), List.of())
                        .matrix()
                        .nnz())
                .isOne();
        assertThatThrownBy(() -> load(HexFormat.of().parseHex(frame.formatted("b0")), List.of()))
                .hasMessageContaining("limit of 2 GiB");
    }
}
