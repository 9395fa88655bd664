package spmvm.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spmvm.input.file.MatrixFile;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.Precision;
import spmvm.support.SystemFiles;

/** A row of an expected.tsv, which SciPy computed. */
public record Expected(
        Path file, int rows, int cols, int nnz, double zeta, List<Double> betas, double sum, double norm) {
    public static List<Expected> in(String folder) {
        Path root = Needs.data(folder);
        return SystemFiles.read(root.resolve("expected.tsv"))
                .orElseThrow()
                .lines()
                .skip(1)
                .map(line -> line.split("\t"))
                .map(cells -> new Expected(
                        root.resolve(cells[0]),
                        Integer.parseInt(cells[1]),
                        Integer.parseInt(cells[2]),
                        Integer.parseInt(cells[3]),
                        Double.parseDouble(cells[4]),
                        Stream.of(cells).skip(5).limit(3).map(Double::valueOf).toList(),
                        Double.parseDouble(cells[8]),
                        Double.parseDouble(cells[9])))
                .toList();
    }

    public CrsMatrix load() {
        return new MatrixFile(file.toString()).load().matrix();
    }

    public void assertY(double[] y, Precision precision, Object what) {
        double relative = precision == Precision.DOUBLE ? 1e-10 : 1e-3;
        assertThat(y).hasSize(rows);
        assertThat(Math.sqrt(Arrays.stream(y).map(value -> value * value).sum()))
                .as("norm, %s, %s", file, what)
                .isCloseTo(norm, within(relative * norm));
        assertThat(Arrays.stream(y).sum())
                .as("sum, %s, %s", file, what)
                .isCloseTo(sum, within(relative * (Math.abs(sum) + norm)));
    }
}
