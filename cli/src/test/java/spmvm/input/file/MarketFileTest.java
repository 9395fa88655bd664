package spmvm.input.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import spmvm.input.LoadedRows;
import spmvm.input.RowSelection;
import spmvm.input.market.MarketWriter;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Archives;
import spmvm.testing.Components;
import spmvm.testing.Matrices;

class MarketFileTest {
    private static final String BANNER = "%%MatrixMarket matrix coordinate real general\n";
    private static final String SAMPLE = BANNER + "% a comment\n2 3 3\n1 1 1.5\n2 3 -2\n1 2 4e2\n";
    private static final double[][] SAMPLE_VALUES = {{1.5, 400, 0}, {0, 0, -2}};

    @TempDir
    Path folder;

    private MatrixFile file(byte[] content) throws IOException {
        return new MatrixFile(Files.write(folder.resolve("m.mtx"), content).toString());
    }

    /** In the tables, a slash ends a line and an @ begins a banner. */
    private MatrixFile file(String text) throws IOException {
        return file(
                text.replace("/", "\n").replace("@", "%%MatrixMarket matrix ").getBytes(ISO_8859_1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @coordinate pattern symmetric/2 2 2/2 1/2 2            | [[0.0, 1.0], [1.0, 1.0]]
            @coordinate integer symmetric/2 2 1/1 2 7              | [[0.0, 7.0], [7.0, 0.0]]
            @coordinate double skew-symmetric/2 2 1/2 1 3          | [[0.0, -3.0], [3.0, 0.0]]
            @coordinate complex hermitian/2 2 1/2 1 3 4            | [[0.0, 3.0], [3.0, 0.0]]
            @coordinate real symmetric/3 3 2/2 1 1/1 3 2           | [[0.0, 1.0, 2.0], [1.0, 0.0, 0.0], [2.0, 0.0, 0.0]]
            @array real general/2 2/1/2/0/4                        | [[1.0, 0.0], [2.0, 4.0]]
            @array real symmetric/2 2/1/2/3                        | [[1.0, 2.0], [2.0, 3.0]]
            @array complex skew-symmetric/3 3/1 9/2 9/3 9          | [[0.0, -1.0, -2.0], [1.0, 0.0, -3.0], [2.0, 3.0, 0.0]]
            /  %matrixmarket MATRIX Coordinate Real General//1 1 1/%/+1 01 2// | [[2.0]]
            @coordinate real general/0 0 0                         | []
            """)
    void readsEveryKind(String text, String dense) throws IOException {
        assertThat(Arrays.deepToString(Matrices.dense(file(text).load().matrix())))
                .isEqualTo(dense);
    }

    @ParameterizedTest
    @CsvSource({
        ".45, 0.45",
        "+1, 1",
        "12., 12",
        "1.5D-02, 0.015",
        "0.25-103, 2.5e-104",
        "-.15+101, -1.5e100",
        "-1d3, -1000",
        "inf, Infinity",
        "-Infinity, -Infinity",
        "NaN, NaN",
        "-0, -0.0",
        "1e-400, 0",
        "9007199254740993, 9007199254740992",
        "9007199254740993.000000001, 9007199254740994",
        "1234567890123456789012345, 1.2345678901234568E24",
        "4.9e-324, 4.9e-324"
    })
    void roundsNumbersCorrectly(String text, double value) throws IOException {
        assertThat(Double.valueOf(
                        file(BANNER + "1 1 1/1 1 " + text).load().matrix().values()[0]))
                .isEqualTo(Double.valueOf(value));
    }

    static Stream<byte[]> sameSample() throws IOException {
        byte[] plain = SAMPLE.getBytes(UTF_8);
        return Stream.of(
                ("\uFEFF" + SAMPLE).getBytes(UTF_8),
                ("\uFEFF" + SAMPLE).getBytes(UTF_16LE),
                SAMPLE.getBytes(StandardCharsets.UTF_16),
                SAMPLE.getBytes(UTF_16LE),
                SAMPLE.getBytes(UTF_16BE),
                SAMPLE.replace("comment", "Müller").getBytes(ISO_8859_1),
                SAMPLE.replace("\n", "\r\n").getBytes(UTF_8),
                SAMPLE.replace('\n', '\r').getBytes(UTF_8),
                SAMPLE.replace(' ', '\t').strip().getBytes(UTF_8),
                Archives.compress("gz", plain),
                Archives.compress("bzip2", plain),
                Archives.compress("xz", plain),
                Archives.compress("zstd", plain),
                SAMPLE.replace(' ', '\u00A0').getBytes(UTF_8),
                SAMPLE.replace(' ', '\u00A0').getBytes(ISO_8859_1),
                SAMPLE.replace("real", "float").getBytes(UTF_8),
                Archives.zip("a.mat", "junk", "a.mtx", SAMPLE),
                Archives.zip("README", "hello", "data/a.mtx", SAMPLE, "__MACOSX/data/._a.mtx", "junk"),
                Archives.tarGz("only", SAMPLE),
                Archives.tarGz("m/m_b.mtx", "broken", "m/m.mtx", SAMPLE, "m/m_x.mtx", BANNER));
    }

    @ParameterizedTest
    @MethodSource("sameSample")
    void readsEveryEncodingAndContainer(byte[] content) throws IOException {
        assertThat(Matrices.dense(file(content).load().matrix())).isDeepEqualTo(SAMPLE_VALUES);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            @coordinate real general/2 2 1/0 1 1             | line 3: row index '0': the file looks 0-based
            @coordinate real general/2 2 1//1 3 1            | line 4: column index '3' is out of range 1..2
            @coordinate real general/2 2 1/18446744073709551617 1 1 | is out of range
            @coordinate real general/2 2 1/1.0 1 1           | is not a whole number
            @coordinate real general/2 2 3/1 1 1             | calls for 3, and the file has 1
            @coordinate real general/2 2 1/1 1 1/%/2 2 1/2 1 1 | line 5: more entries than declared: the size line calls for 1, and the file has 3
            @coordinate real symmetric/2 2 2/2 1 1/1 2 1     | line 4: both (2,1) and (1,2) are stored (see line 3)
            @coordinate real symmetric/2 3 0                 | line 2: a symmetric matrix must be square
            @coordinate real skew-symmetric/2 2 1/1 1 5      | zeros on its diagonal
            @coordinate real general/2 2 1/1 1 1,5           | line 3: the value '1,5' has a decimal comma
            @coordinate real general/2 2 1/1 1/              | the value is missing
            @coordinate complex general/2 2 1/1 1 1          | the imaginary part is missing
            @coordinate pattern general/2 2 1/1 1 1          | extra field '1'
            @coordinate real general/2 2 1/1 1 1f            | '1f' is not a number
            @coordinate real general/2 2 1/1 1 1d            | '1d' is not a number
            @coordinate real general/2 2 1/1 1 0x1p3         | is not a number
            @coordinate real general/2 2 1/1 1 -             | is not a number
            @coordinate real general/2 2 1/1 1 1e999         | beyond the range of a double
            @coordinate real general/2 2 3000000000          | the limit is 2,000,000,000
            @coordinate real general/2000000000 2 1          | the limit is 1,000,000,000
            @coordinate real general/9 9 1900000000/1 1 1    | fewer entries than declared
            @array pattern general/1 1                       | an array cannot be a pattern
            2 2 1/1 1 1                                      | line 1: no Matrix Market banner
            ""                                               | the file is empty
            <!DOCTYPE html>/<p>Not found                     | an HTML page
            %%MatrixMarket vector array real general/1/1     | this is a vector
            """)
    void refusesWithLineAndCause(String text, String cause) throws IOException {
        assertThatThrownBy(file(text)::load)
                .isInstanceOf(InputException.class)
                .hasMessageContaining("m.mtx: line ")
                .hasMessageContaining(cause);
    }

    @Test
    void namesOtherThingsThatAreNoMatrix() throws IOException {
        assertThatThrownBy(file("version https://git-lfs.github.com/spec/v1\noid sha256:0\n".getBytes(UTF_8))::load)
                .hasMessageContaining("Git LFS pointer");
        assertThatThrownBy(file(Archives.zip("a.mtx", SAMPLE, "b.mtx", SAMPLE))::load)
                .hasMessageContaining("2 matrices")
                .hasMessageContaining("a.mtx, b.mtx");
        assertThatThrownBy(file(Archives.tarGz("notes.txt", "hello"))::load)
                .hasMessageContaining("no Matrix Market file")
                .hasMessageContaining("notes.txt");
        assertThatThrownBy(file(SAMPLE + "%" + "x".repeat(1_000_001))::load)
                .hasMessageContaining("line 7: the line is longer");
    }

    @Test
    void sumsDuplicatesKeepsZerosAndWarns() throws IOException {
        LoadedRows loaded = file("@coordinate complex general/2 2 4/2 2 1 0/1 1 0 5/2 2 2 0/2 1 7 0")
                .load();
        assertThat(loaded.matrix().values()).containsExactly(0, 7, 3);
        assertThat(loaded.warnings()).containsExactly(LoadedRows.REAL_PART_ONLY, "1 duplicate entry was summed");
    }

    @Test
    void aShuffledFileOfManyBlocksReadsBackAndNamesItsFirstBadLine() throws IOException {
        CrsMatrix matrix = Components.generated("gen:powerlaw:n=20000");
        MarketWriter.writeMatrix(folder.resolve("w.mtx"), matrix, "two\nlines");
        List<String> lines = new ArrayList<>(Files.readAllLines(folder.resolve("w.mtx")));
        Collections.shuffle(lines.subList(3, lines.size()), new Random(1));
        Matrices.assertSame(file(String.join("/", lines)).load().matrix(), matrix);
        lines.set(99_999, "1 1 first");
        lines.set(140_000, "1 1 second");
        assertThatThrownBy(file(String.join("/", lines))::load).hasMessageContaining("line 100000: the value 'first'");
    }

    @Test
    void writtenValuesReadBackBitForBit() {
        double[] values = DoubleStream.concat(
                        DoubleStream.of(-0.0, Double.MIN_VALUE, Double.MAX_VALUE, Double.NaN, Double.NEGATIVE_INFINITY),
                        new Random(1).longs(2000).mapToDouble(Double::longBitsToDouble))
                .toArray();
        CrsMatrix matrix = new CrsMatrix(
                3,
                values.length,
                new int[] {0, 0, values.length, values.length},
                IntStream.range(0, values.length).toArray(),
                values);
        MarketWriter.writeMatrix(folder.resolve("w.mtx.gz"), matrix, "");
        Matrices.assertSame(
                new MatrixFile(folder.resolve("w.mtx.gz").toString()).load().matrix(), matrix);
    }

    @Test
    void thePartsOfAMirroredFileMakeTheWhole() throws IOException {
        MatrixFile file = file("@coordinate real skew-symmetric/4 4 4/2 1 1/4 1 2/2 3 3/4 3 4");
        double[][] parts = IntStream.range(0, 6)
                .mapToObj(part -> Matrices.dense(
                        file.load(new RowSelection(part, 6, false)).matrix()))
                .flatMap(Stream::of)
                .toArray(double[][]::new);
        assertThat(parts).isDeepEqualTo(new double[][] {{0, -1, 0, -2}, {1, 0, 3, 0}, {0, -3, 0, -4}, {2, 0, 4, 0}});
    }

    @Test
    void aDamagedArchiveGivesTheRightMatrixOrARefusal() throws IOException {
        Random random = new Random(5);
        byte[] plain = SAMPLE.getBytes(UTF_8);
        for (byte[] archive : List.of(
                Archives.compress("gz", plain),
                Archives.compress("bzip2", plain),
                Archives.compress("xz", plain),
                Archives.zip("a.mtx", SAMPLE),
                Archives.tarGz("a/a.mtx", SAMPLE))) {
            assertThatThrownBy(file(Arrays.copyOf(archive, archive.length / 2))::load)
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("cut off or corrupt");
            for (int trial = 0; trial < 150; trial++) {
                byte[] damaged =
                        Arrays.copyOf(archive, trial % 3 == 0 ? 1 + random.nextInt(archive.length) : archive.length);
                damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
                assertRightOrRefused(damaged, Optional.of(SAMPLE_VALUES));
            }
        }
    }

    @Test
    void damagedTextGivesWhatAPlainReadingGivesOrARefusal() throws IOException {
        Random random = new Random(6);
        String alphabet = "0123456789 \n\t.,-+eEdx%\0";
        int accepted = 0;
        for (int trial = 0; trial < 3000; trial++) {
            StringBuilder text = new StringBuilder(SAMPLE);
            for (int edit = random.nextInt(3); edit >= 0; edit--) {
                int at = random.nextInt(SAMPLE.indexOf("1 1 1.5"), text.length());
                text.replace(
                        at,
                        at + random.nextInt(2),
                        random.nextInt(4) == 0
                                ? ""
                                : String.valueOf(alphabet.charAt(random.nextInt(alphabet.length()))));
            }
            Optional<double[][]> expected = plainReading(text.toString());
            assertThat(assertRightOrRefused(text.toString().getBytes(ISO_8859_1), expected))
                    .as("%s", text)
                    .isEqualTo(expected.isPresent());
            accepted += expected.isPresent() ? 1 : 0;
        }
        assertThat(accepted).isBetween(300, 2700);
    }

    private boolean assertRightOrRefused(byte[] content, Optional<double[][]> expected) throws IOException {
        try {
            double[][] read = Matrices.dense(file(content).load().matrix());
            assertThat(Arrays.deepToString(read).replace("-0.0,", "0.0,").replace("-0.0]", "0.0]"))
                    .as("%s", new String(content, ISO_8859_1))
                    .isEqualTo(expected.map(Arrays::deepToString).orElse("refused"));
            return true;
        } catch (InputException refusal) {
            assertThat(refusal).hasMessageContaining("m.mtx");
            return false;
        }
    }

    /** The sample's body by regular expression and the JDK's number parser. */
    private static Optional<double[][]> plainReading(String text) {
        Pattern entry =
                Pattern.compile("\\+?0*([12])[ \t]+\\+?0*([123])[ \t]+([-+]?(\\d+\\.?\\d*|\\.\\d+)([eEd][-+]?\\d+)?)");
        List<Matcher> lines = text.lines()
                .skip(3)
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("%"))
                .map(entry::matcher)
                .toList();
        if (lines.size() != 3 || !lines.stream().allMatch(Matcher::matches)) {
            return Optional.empty();
        }
        double[][] dense = new double[2][3];
        lines.forEach(line -> dense[Integer.parseInt(line.group(1)) - 1][Integer.parseInt(line.group(2)) - 1] +=
                Double.parseDouble(line.group(3).replace('d', 'e')));
        return Stream.of(dense).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)
                ? Optional.of(dense)
                : Optional.empty();
    }
}
