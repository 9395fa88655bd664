package spmvm.cpu.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.LoopSource;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Routine;
import spmvm.cpu.loop.Template;
import spmvm.support.Indices;

/** A plan as the tables of longs that the driver walks. */
final class PlanTables {
    /** The loops, in the order of the numbers by which calls name them. */
    final List<Routine> routines;

    /** For each phase, the first task of each share and then the phase's conclusion. */
    final long[] firstTasks;

    /** For each task and for their end, the first call. */
    final long[] firstCalls;

    /** For each call: its loop, its first argument and its range. */
    final long[] calls;

    /** The arguments of all calls. Calls of one loop on the same arguments share them. */
    final List<Arguments.Argument> arguments = new ArrayList<>();

    private record Use(LoopSource loop, Arguments arguments) {}

    PlanTables(Plan plan) {
        List<Template> templates = plan.templates();
        routines = templates.stream().map(Routine::of).toList();
        LongStream.Builder tasks = LongStream.builder();
        long before = 0;
        for (Plan.Phase phase : plan.phases()) {
            for (int first : phase.firstTask()) {
                tasks.add(before + first);
            }
            before += phase.tasks().size() + 1;
        }
        firstTasks = tasks.build().toArray();
        firstCalls = Arrays.stream(Indices.starts(
                        plan.tasks().mapToInt(task -> task.calls().size())))
                .asLongStream()
                .toArray();
        Map<Use, Integer> firstArguments = new HashMap<>();
        LongStream.Builder rows = LongStream.builder();
        for (Plan.Call call :
                plan.tasks().flatMap(task -> task.calls().stream()).toList()) {
            int loop = templates.indexOf((Template) call.loop());
            int first = firstArguments.computeIfAbsent(new Use(call.loop(), call.arguments()), _ -> arguments.size());
            if (first == arguments.size()) {
                routines.get(loop)
                        .operands()
                        .forEach(operand -> arguments.add(call.arguments().get(operand)));
            }
            rows.add(loop).add(first).add(call.from()).add(call.to());
        }
        calls = rows.build().toArray();
    }
}
