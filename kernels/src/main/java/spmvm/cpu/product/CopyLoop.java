package spmvm.cpu.product;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Pointer;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.loop.Template;

/**
 * Moves a vector between a caller's order and the stored one, or clears it. An item is a group of {@code length}
 * elements. Groups may lie further apart than that, where a format leaves gaps.
 *
 * @param sums whether it adds all elements to a total, which is not finite if any of them is not
 */
record CopyLoop(LoopStyle style, Source source, int length, int sourceStride, int targetStride, boolean sums)
        implements Template {
    static final Operand SOURCE = new Operand("source", Elements.X);
    static final Operand INDICES = new Operand("indices", Elements.INTS);
    static final Operand TARGET = new Operand("target", Elements.RESULTS);
    static final Operand TOTAL = new Operand("total", Elements.RESULTS);

    /** Where the elements come from. */
    enum Source {
        ZEROS,
        IN_ORDER,
        BY_INDEX
    }

    @Override
    public void write(Code code) {
        Pointer target = code.array(TARGET);
        if (source == Source.ZEROS) {
            code.forEach(
                    "group",
                    group -> offsets()
                            .forEach(along -> code.store(
                                    target.plus(group, targetStride).plus(along), Reals.zero(style.lanes()))));
            return;
        }
        Pointer elements = code.array(SOURCE);
        Pointer indices = source == Source.BY_INDEX ? code.array(INDICES) : null;
        Pointer total = sums ? code.array(TOTAL) : null;
        Reals sum = sums ? code.variable("sum", Reals.zero(style.lanes())) : Reals.zero(style.lanes());
        code.forEach("group", group -> {
            List<Reals> moved = new ArrayList<>();
            for (int along : offsets()) {
                Reals element = indices == null
                        ? elements.plus(group, sourceStride).plus(along).load(style.lanes())
                        : elements.gather(indices.plus(group, length).plus(along), 1);
                moved.add(code.let("moved", element));
                code.store(target.plus(group, targetStride).plus(along), moved.getLast());
            }
            if (sums) {
                code.set(sum, sum.plus(moved.stream().reduce(Reals::plus).orElseThrow()));
            }
        });
        if (total != null) {
            code.addTo(total, sum.total());
        }
    }

    private List<Integer> offsets() {
        return IntStream.range(0, length / style.lanes())
                .mapToObj(vector -> vector * style.lanes())
                .toList();
    }

    @Override
    public String detail() {
        return source.name();
    }
}
