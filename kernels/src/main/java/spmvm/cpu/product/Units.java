package spmvm.cpu.product;

import java.util.List;
import java.util.function.IntUnaryOperator;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopSource;
import spmvm.cpu.loop.Plan;

/** Says which calls multiply a range of a matrix's units. */
@FunctionalInterface
public interface Units {
    List<Plan.Call> calls(int fromUnit, int toUnit);

    /** For a loop whose items are the units. */
    static Units of(LoopSource loop, Arguments arguments) {
        return (from, to) -> List.of(new Plan.Call(loop, arguments, from, to));
    }

    /** For a loop whose items are something else, such as tiles. */
    static Units of(LoopSource loop, Arguments arguments, IntUnaryOperator firstItemOfUnit) {
        return (from, to) ->
                of(loop, arguments).calls(firstItemOfUnit.applyAsInt(from), firstItemOfUnit.applyAsInt(to));
    }
}
