package spmvm.input.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.input.LoadedRows;
import spmvm.machine.io.InputException;
import spmvm.testing.Archives;
import spmvm.testing.Components;
import spmvm.testing.Finished;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** One matrix in every other kind of file, each written here from its format's description. */
class OtherFormatsTest {
    private static final double[][] VALUES = {{1.5, 400, 0}, {0, 0, -2}};
    private static final double[][] PATTERN = {{1, 1, 0}, {0, 0, 1}};

    private static final String BOEING = """
            A title                                                                 KEY
                         3             1             1             1             0
            RUA                        2             3             3             0
            (4I1)           (3I1)           (1P,3D9.2)
            1234
            112
             1.50D+00 4.00D+02-2.00D+00
            """;

    @TempDir
    Path folder;

    private static String numpy(String type, String shape, Consumer<ByteBuffer> content) {
        ByteBuffer buffer =
                ByteBuffer.allocate(64).order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        content.accept(buffer);
        String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }\n";
        return "\u0093NUMPY\1\0" + (char) header.length() + "\0" + header
                + new String(buffer.array(), 0, buffer.position(), ISO_8859_1);
    }

    private static String longs(int... values) {
        return numpy("<i8", values.length + ",", out -> IntStream.of(values).forEach(out::putLong));
    }

    private static byte[] npz(
            String format, String first, String firstArray, String second, String secondArray, float... values)
            throws IOException {
        return Archives.zip(
                first + ".npy",
                firstArray,
                second + ".npy",
                secondArray,
                "format.npy",
                numpy("|S3", "", out -> out.put(format.getBytes(US_ASCII))),
                "shape.npy",
                longs(2, 3),
                "data.npy",
                numpy(
                        ">f4",
                        values.length + ",",
                        out -> IntStream.range(0, values.length).forEach(i -> out.putFloat(values[i]))));
    }

    private static byte[] petsc(int indexBytes, double... values) {
        ByteBuffer out = ByteBuffer.allocate(9 * indexBytes + 8 * values.length);
        IntStream.of(1211216, 2, 3, 3, 2, 1, 0, 1, 2)
                .forEach(number -> out.position(out.position() + indexBytes - 4).putInt(number));
        DoubleStream.of(values).forEach(out::putDouble);
        return out.array();
    }

    /** Tagged elements: flags, dimensions, a name, row indices, column starts and values. */
    private static byte[] matlab(boolean compressed) throws IOException {
        ByteBuffer variable = ByteBuffer.allocate(136).order(ByteOrder.LITTLE_ENDIAN);
        IntStream.of(14, 128, 6, 8, 5, 3, 5, 8, 2, 3, 1, 1, 'A', 0, 5, 12, 0, 0, 1, 0, 5, 16, 0, 1, 2, 3, 9, 24)
                .forEach(variable::putInt);
        DoubleStream.of(1.5, 400, -2).forEach(variable::putDouble);
        byte[] body = compressed ? Archives.compress("deflate", variable.array()) : variable.array();
        ByteBuffer file = ByteBuffer.allocate(128 + (compressed ? 8 : 0) + body.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(("MATLAB 5.0 MAT-file" + " ".repeat(105) + "\0\1IM").getBytes(US_ASCII));
        return (compressed ? file.putInt(15).putInt(body.length) : file)
                .put(body)
                .array();
    }

    static Stream<Arguments> files() throws IOException {
        return Stream.of(
                Arguments.of(npz("csr", "indices", longs(1, 0, 2), "indptr", longs(0, 2, 3), 400, 1.5f, -2), VALUES),
                Arguments.of(npz("csc", "indices", longs(0, 0, 1), "indptr", longs(0, 1, 2, 3), 1.5f, 400, -2), VALUES),
                Arguments.of(npz("coo", "row", longs(1, 0, 0, 0), "col", longs(2, 0, 1, 0), -2, 1, 400, 0.5f), VALUES),
                Arguments.of(petsc(4, 1.5, 400, -2), VALUES),
                Arguments.of(petsc(8, 1.5, 9, 400, 9, -2, 9), VALUES),
                Arguments.of(matlab(false), VALUES),
                Arguments.of(matlab(true), VALUES),
                Arguments.of(BOEING.getBytes(US_ASCII), VALUES),
                Arguments.of("2, 3, 3\n0 2 3 \n0 1 2 \n".getBytes(US_ASCII), PATTERN),
                Arguments.of("# Directed graph\n0\t1\n1\t1\n".getBytes(US_ASCII), new double[][] {{0, 1}, {0, 1}}),
                Arguments.of("# Undirected graph: g\n1 2 7\n".getBytes(US_ASCII), new double[][] {{0, 7}, {7, 0}}));
    }

    private LoadedRows load(byte[] content) throws IOException {
        return new MatrixFile(Files.write(folder.resolve("any"), content).toString()).load();
    }

    @ParameterizedTest
    @MethodSource("files")
    void isToldByItsContentPlainOrPacked(byte[] content, double[][] expected) throws IOException {
        assertThat(Matrices.dense(load(content).matrix())).isDeepEqualTo(expected);
        assertThat(Matrices.dense(load(Archives.compress("zstd", content)).matrix()))
                .isDeepEqualTo(expected);
    }

    @ParameterizedTest
    @MethodSource("files")
    @Timeout(60)
    void damageGivesAMatrixOrARefusalAndAllocatesLittle(byte[] content) {
        Damage.survive(content, this::load);
    }

    @Test
    void saysHowAnEdgeListCountsAndNamesWhatItCannotRead() throws IOException {
        assertThat(load("1 2\n".getBytes(US_ASCII)).warnings())
                .singleElement()
                .asString()
                .contains("count from 1, since there is no vertex 0");
        assertThatThrownBy(() -> load("MATLAB 7.3 MAT-file".getBytes(US_ASCII))).hasMessageContaining("-v7");
        assertThatThrownBy(() -> load("\u0089HDF\r\n\u001a\n".getBytes(ISO_8859_1)))
                .hasMessageContaining("HDF5");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0\tNA", "0 -1", "0 1 2 3"})
    void aFaultInTheFirstEdgeIsReportedWithItsLine(String edge) {
        assertThatThrownBy(() -> load(("# a graph\n" + edge + "\n1 2\n").getBytes(US_ASCII)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("line 2")
                .hasMessageContaining("vert");
    }

    /** A gzip file may be many, one after another. Each of these unpacks to 16 MiB. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "%%MatrixMarket matrix coordinate real general\n",
                "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1\n",
                "0 1\n"
            })
    @Timeout(20)
    void twentyGigabytesOfNewlinesAreRefusedAtOnce(String start) throws IOException {
        ByteArrayOutputStream bomb = new ByteArrayOutputStream();
        bomb.write(Archives.compress("gz", start.getBytes(US_ASCII)));
        Collections.nCopies(1200, Archives.compress("gz", "\n".repeat(1 << 24).getBytes(US_ASCII)))
                .forEach(bomb::writeBytes);
        assertThatThrownBy(() -> load(bomb.toByteArray()))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("blanks and comments");
    }

    @Test
    void sciPyOpensWhatConvertWritesAndBack() throws IOException {
        Needs.that(
                Finished.run(folder, Map.of(), "bash", "-c", "/usr/bin/python3 -c 'import scipy'")
                                .status()
                        == 0,
                "SciPy (Debian: python3-scipy)");
        Run.inProcess("convert", "gen:band:n=9000", "-o", folder.resolve("a.npz"))
                .expect(0);
        Finished.run(folder, Map.of(), "/usr/bin/python3", "-c", """
                import scipy.io, scipy.sparse as sp
                a = sp.load_npz('a.npz')
                sp.save_npz('csc.npz', a.tocsc())
                sp.save_npz('coo.npz', a.tocoo(), compressed=False)
                scipy.io.savemat('a.mat', {'n': 3, 'Problem': {'A': a, 'Zeros': a.T}}, do_compression=True)
                scipy.io.hb_write('a.rb', a.tocsc())
                """).succeeded();
        for (String name : List.of("a.npz", "csc.npz", "coo.npz", "a.mat", "a.rb")) {
            Matrices.assertSame(
                    new MatrixFile(folder.resolve(name).toString()).load().matrix(),
                    Components.generated("gen:band:n=9000"));
        }
    }
}
