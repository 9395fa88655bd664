package spmvm.cpu;

import java.util.function.Function;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Template;
import spmvm.cpu.product.CpuFormat;
import spmvm.cpu.product.LoopForms;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.Product;
import spmvm.cpu.product.Units;
import spmvm.cpu.product.Vectors;
import spmvm.kernel.Backend;
import spmvm.kernel.Kernel;
import spmvm.kernel.KernelOptions;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MatrixView;
import spmvm.matrix.Precision;
import spmvm.testing.Matrices;

/** A diagonal matrix whose loop goes one element beyond the end of one of its arrays, or with no array named, does not. */
record PlantedFault(CrsMatrix whole, String array) implements CpuFormat, MatrixView {
    private static final int ROWS = 101;

    private record DiagonalLoop(LoopStyle style, String array) implements Template {
        @Override
        public void write(Code code) {
            Function<Operand, Pointer> start =
                    operand -> code.array(operand).plus(operand.name().equals(array) ? 1 : 0);
            Pointer columns = start.apply(Operand.COLUMNS);
            Pointer values = start.apply(Operand.VALUES);
            Pointer x = start.apply(Operand.X);
            Pointer y = start.apply(Operand.Y);
            code.forEach(
                    "row",
                    row -> code.store(
                            y.plus(row),
                            x.gather(columns.plus(row), 1)
                                    .times(values.plus(row).load(1))));
        }
    }

    @Override
    public Product place(Placement placement) {
        LoopStyle style = LoopStyle.withoutGathers(placement.options().precision(), 0);
        Ownership rows = placement.inOrder(row -> row);
        Vectors vectors = new Vectors(placement, style, rows);
        Arguments arguments = vectors.arguments()
                .with(Operand.COLUMNS, placement.columns(whole.columns(), style, rows))
                .with(Operand.VALUES, placement.reals(whole.values(), 0, rows));
        LoopForms forms = new LoopForms(style, LoopForms.Reading.SCATTERED, false);
        return Product.of(vectors, forms, _ -> "planted", each -> Units.of(new DiagonalLoop(each, array), arguments));
    }

    static void multiply(Backend backend, String array) {
        CrsMatrix diagonal = Matrices.byRule(ROWS, ROWS, true, IntStream::of);
        KernelOptions options = KernelOptions.defaults().withThreads(2).withPrecision(Precision.SINGLE);
        try (backend;
                Kernel kernel = backend.prepare(new PlantedFault(diagonal, array), options)) {
            kernel.run(1);
        }
    }
}
