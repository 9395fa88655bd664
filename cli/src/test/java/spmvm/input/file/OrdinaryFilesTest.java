package spmvm.input.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.kernel.Operation;
import spmvm.machine.io.InputException;
import spmvm.matrix.CrsMatrix;
import spmvm.testing.Matrices;

/** Files as common programs write them, which were once refused or misread. A slash stands for a line's end. */
class OrdinaryFilesTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace('/', '\n') + "\n");
    }

    private static double[][] load(Path file) {
        return Matrices.dense(new MatrixFile(file.toString()).load().matrix());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        from,to,weight,remark/2,1,7,"see/3,3,9,""x""/"/1,2,5,z                      | [[0.0, 5.0], [7.0, 0.0]]
        label,from,to,weight/"#1",2,1,7/"a/b",1,2,5                                 | [[0.0, 5.0], [7.0, 0.0]]
        from,to,weight,size/2,1,7,a 3" nail/1,2,5,say "hi                           | [[0.0, 5.0], [7.0, 0.0]]
        1 3 0.5 4/2 1 1.5 4/3 2 2.5 4                                               | [[0.0, 0.0, 0.5], [1.5, 0.0, 0.0], [0.0, 2.5, 0.0]]
        1,2,\u22121e\u22122/2,1,-Inf/2,2,NaN                                        | [[0.0, -0.01], [-Infinity, NaN]]
        1 2 3 nan/2 1 4 red                                                         | [[0.0, 3.0], [4.0, 0.0]]
        %%MatrixMarket matrix coordinate unsigned-integer general/1 2 1/1 2 3000000000 | [[0.0, 3.0E9]]
        %%MatrixMarket matrix coordinate real general/2 2 1 1 1/2 1 \u22124/1 8/2 9/1 0/2 0 | [[0.0, 0.0], [-4.0, 0.0]]
        """)
    void isReadRight(String text, String right) throws IOException {
        assertThat(Arrays.deepToString(load(write("a.txt", text)))).isEqualTo(right);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        p hs 5 2/1 2 4/2 3 5                                        | hypergraph
        p htd 3 2/1 1 2/2 2 3                                       | hypergraph
        u,v,w,note/1,2,3,"open/2,1,4,x                              | line 2: a quote opens
        u,v,w,note/1,2,3,"open/2,1,4,x/2,2,5,"y"                    | line 2: a quote opens
        u,v,w,note/1,2,3,"a/b/c"/2,1,4,x/2,1                        | line 6: this line has 2 fields
        %%MatrixMarket matrix coordinate real general/2 2 2 1 0/2 1 4/1 8/2 9 | line 4
        """)
    void isRefusedWithItsCause(String text, String cause) {
        assertThatThrownBy(() -> load(write("a.txt", text)))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void quotedLinesNeverBecomeEntriesWhereverABlockEnds() throws IOException {
        Random random = new Random(5);
        StringBuilder text = new StringBuilder("source,target,note,weight\r\n");
        for (int row = 1; row <= 40_000; row++) {
            String note = row % 9000 < 3000 ? "\"" + "1,1,\"\",9\r\n".repeat(random.nextInt(20)) + "\"" : "plain";
            text.append(row + ",1," + note + "," + row + "\r\n");
        }
        CrsMatrix matrix = new MatrixFile(
                        Files.writeString(folder.resolve("a.csv"), text).toString())
                .load()
                .matrix();
        assertThat(matrix.values())
                .isEqualTo(IntStream.rangeClosed(1, 40_000).asDoubleStream().toArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"%%MatrixMarket vector coordinate real general/2/1 inf/2 -2", "inf/\u22122.0e+00"})
    void aVectorNeedsNoCountAndNeedNotBeFinite(String text) throws IOException {
        assertThat(VectorFile.read(write("x", text).toString(), 2, 1, false).as(Operation.PLAIN))
                .containsExactly(Double.POSITIVE_INFINITY, -2);
    }
}
