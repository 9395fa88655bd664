package spmvm.input.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.input.LoadedRows;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Matrices;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Tables as programs write them. A slash stands for a line's end. */
class TablesTest {
    @TempDir
    Path folder;

    private static LoadedRows load(Path file, String settings) {
        return new MatrixFile(
                        file.toString(), Readers.options(settings.isEmpty() ? List.of() : List.of(settings.split(","))))
                .load();
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace('/', '\n') + "\n");
    }

    private static String sizeEntriesAndSum(CrsMatrix matrix) {
        return matrix.rows() + "x" + matrix.cols() + " " + matrix.nnz() + " "
                + Arrays.stream(matrix.values()).sum();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        no,u,v,cost/0,0,2,0.5/1,2,1,2/2,1,0,4                   | 3x3 3 6.5 | row=2,column=3,weight=4
        0,0,2,0.5/1,2,1,2.5/2,1,0,4                             | 3x3 3 7.0 | counts the lines
        0,1,2/3,1,0.25/2,3,1.5                                  | 3x3 2 1.75 | --read heading=yes
        ,0,1,2/0,3,1,7/1,2,3,2                                  | 3x3 2 9.0 | row=2,column=3,weight=4
        0,1,2/3,0,5/2,3,1                                       | 4x4 3 8.0 | --read heading=yes
        Source,Target,Type,Id,Label,Weight/0,1,Undirected,0,,3  | 2x2 2 6.0 | mirrored
        "from" "to" "weight"/"1" 3 1 2.5/"2" 1 2 1              | 3x3 2 3.5 | row=2,column=3,weight=4
        % size 4 2/% Non Zeros 2/1 2 0.5/3 1 2                  | 4x2 2 2.5 | 4 x 2
        userId,itemId,rating,timestamp/4,1,3,990000000/1,2,5,990000001 | 4x4 2 8.0 | --read size=4x2
        `# n m nnz half fortran state/3 2 2 0 0 0 0/0 1 1.5/2 0 2` | 3x2 2 3.5 | taken for the sizes
        `# n m nnz half fortran state/2 2 2 1 0 0 0/0 0 1.5/1 0 2` | 2x2 3 5.5 | mirrored
        % Size = 4 2/% Nonzeros = 2/zzz = zeros(2,3);/zzz = [/1 2 1.5/3 1 2/];/ M = spconvert(zzz); | 4x2 2 3.5 | 4 x 2
        c a graph/p tw 4 2/1 2/c between/2 4                    | 4x4 4 4.0 | mirrored
        weight,target,source/-0.5,1,3/2,3,2                     | 3x3 2 1.5 | row=3,column=2,weight=1
        a;b;c/1;2;0,5/2;1;1,25                                  | 2x2 2 1.75 | decimal points
        5/2/0 1/3 2                                             | 5x5 2 2.0 | taken for the sizes
        3 7 100/1 2 2/1 1 3/2                                   | 3x3 5 7.0 | duplicate
        3 2 100/9 2/9 1 3/9 2                                   | 3x3 4 4.0 |
        0 1 0 2/0 2 1.5/1 0 2                                   | 2x3 2 3.5 |
        """)
    void isReadRight(String text, String right, String said) throws IOException {
        LoadedRows loaded = load(write("a.00000", text), "");
        assertThat(sizeEntriesAndSum(loaded.matrix())).isEqualTo(right);
        assertThat(String.join("\n", loaded.warnings())).contains(said == null ? "" : said);
        assertThat(loaded.warnings())
                .filteredOn(warning -> !warning.contains("summed"))
                .hasSizeLessThan(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        1,1, 1,1, 2.5/1,2, 1,1, 1.5/2,1, 1,2, 3.5                | FORMAT=COORDINATE
        source,target,weight/2,1,/1,2,4                         | line 2: the weight is empty
        source,target/Oslo,Bergen                               | number named vertices first
        Source,Target,Type/0,1,Undirected/1,2,Directed          | both directed and undirected
        %%MatrixMarket matrix coordinate real general/1 1 1/1 1 2/1/3.5 | more lines follow the 1 declared
        *Vertices 2/*Arcs/1 2                                   | Pajek
        7 1 2 0.5/3 2 1 1.5                                     | --read row=2,column=3,weight=4
        """)
    void isRefusedWithItsCause(String text, String cause) {
        assertThatThrownBy(() -> load(write("a.txt", text), ""))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void theKeysSettleEveryDoubt() throws IOException {
        LoadedRows loaded = load(
                write("a.txt", "9 8 7 6/7 1 2 0.5/3 2 1 1.5"), "heading=yes,row=3,column=2,weight=4,base=0,size=5x3");
        assertThat(Matrices.dense(loaded.matrix()))
                .isDeepEqualTo(new double[][] {{0, 0, 0}, {0, 0, 1.5}, {0, 0.5, 0}, {0, 0, 0}, {0, 0, 0}});
    }

    @Test
    void hypresPartsAreOneMatrix() throws IOException {
        Path first = write("A.00000", "1 2 1 2/1 1 2.5/2 3 1");
        assertThatThrownBy(() -> load(first, "")).hasMessageContaining("A.00001, is missing");
        write("A.00001", "3 2 3 2");
        Path last = write("A.00002", "3 4 3 4/4 1 8");
        assertThat(sizeEntriesAndSum(load(last, "").matrix())).isEqualTo("4x4 3 11.5");
        assertThat(Run.inProcess("bench", folder, "--format", "crs", Run.QUICK)
                        .expect(0)
                        .results())
                .hasSize(1);
    }

    @Test
    void csrArraysThatNameNoFormatAreRead() throws IOException {
        Path whole = folder.resolve("whole.npz");
        Path bare = folder.resolve("bare.npz");
        Run.inProcess("convert", "gen:band:n=9,width=3", "-o", whole).expect(0);
        try (ZipFile source = new ZipFile(whole.toFile());
                ZipOutputStream target = new ZipOutputStream(Files.newOutputStream(bare))) {
            for (String name : List.of("data.npy", "indices.npy", "indptr.npy", "shape.npy")) {
                target.putNextEntry(new ZipEntry(name));
                source.getInputStream(source.getEntry(name)).transferTo(target);
            }
        }
        Matrices.assertSame(load(bare, "").matrix(), load(whole, "").matrix());
        assertThat(load(bare, "").warnings()).singleElement().asString().contains("read as CSR");
    }

    @Test
    void aFaultFarDownHasItsLine() throws IOException {
        String body = IntStream.range(0, 300_000)
                .mapToObj(line -> line == 250_000 ? "1 2 x" : line + " 3 0.5")
                .collect(Collectors.joining("/"));
        assertThatThrownBy(() -> load(write("a.txt", "# one/" + body), ""))
                .hasMessageContaining("line 250002: the value 'x'");
    }

    /** A table is read right, or else the keys that the user is shown are not those of the right reading, which then give it. */
    @Property(seed = "11", tries = 300)
    void noTableIsWrongInSilence(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        CrsMatrix matrix =
                Matrices.byRule(12, 12, false, row -> IntStream.concat(IntStream.of(11 - row), random.ints(2, 0, 12)));
        double scale = random.nextBoolean() ? 1 : 0.375;
        int base = random.nextInt(2);
        List<String> order = new ArrayList<>(List.of("source", "target", "weight"));
        Stream.of("id", "timestamp", "label", "cluster")
                .filter(_ -> random.nextInt(3) == 0)
                .forEach(order::add);
        Collections.shuffle(order, random);
        String separator = List.of(" ", "\t", ",", ", ", ";").get(random.nextInt(5));
        boolean hasHeading = random.nextBoolean();
        StringBuilder text = new StringBuilder(hasHeading ? String.join(separator, order) + "\n" : "");
        for (int row = 0; row < 12; row++) {
            for (int entry = matrix.rowStart()[row]; entry < matrix.rowStart()[row + 1]; entry++) {
                matrix.values()[entry] *= scale;
                Map<String, Object> cells = Map.of(
                        "source",
                        row + base,
                        "target",
                        matrix.columns()[entry] + base,
                        "weight",
                        matrix.values()[entry],
                        "id",
                        entry,
                        "timestamp",
                        1_500_000_000 + entry,
                        "label",
                        "e" + entry,
                        "cluster",
                        random.nextInt(5));
                text.append(order.stream()
                                .map(name -> cells.get(name).toString())
                                .collect(Collectors.joining(separator)))
                        .append('\n');
            }
        }
        Path file = Files.writeString(Files.createTempFile("table", ".txt"), text);
        String keys = "row=" + (order.indexOf("source") + 1) + ",column=" + (order.indexOf("target") + 1) + ",weight="
                + (order.indexOf("weight") + 1);
        try {
            Matrices.assertSame(load(file, keys).matrix(), matrix);
            LoadedRows guessed = load(file, "");
            if (hasHeading || guessed.warnings().getFirst().contains("read as " + keys)) {
                Matrices.assertSame(guessed.matrix(), matrix);
            } else {
                assertThat(guessed.warnings().getFirst())
                        .startsWith("read as row=")
                        .contains("--read ");
            }
        } catch (InputException refusal) {
            assertThat(hasHeading).as(refusal.getMessage()).isFalse();
            assertThat(refusal).hasMessageContaining("several readings fit");
        } finally {
            Files.delete(file);
        }
    }

    @Test
    void everySharedCaseHolds() throws IOException {
        Path shared = Needs.data("tables");
        Pattern right = Pattern.compile("\\| `(\\S+)` .*\\| (\\d+) × (\\d+), (\\d+), ([\\d.]+)[^|]*\\|");
        List<Matcher> rows = Files.readAllLines(shared.resolve("README.md")).stream()
                .map(right::matcher)
                .filter(Matcher::matches)
                .filter(row -> !row.group(1).startsWith("abaqus"))
                .toList();
        assertThat(rows)
                .hasSizeGreaterThan(12)
                .allSatisfy(row -> assertThat(sizeEntriesAndSum(
                                load(shared.resolve(row.group(1)), row.group(1).equals("ratings.csv") ? "size=7x3" : "")
                                        .matrix()))
                        .as(row.group(1))
                        .isEqualTo(row.group(2) + "x" + row.group(3) + " " + row.group(4) + " "
                                + Double.valueOf(row.group(5))));
    }
}
