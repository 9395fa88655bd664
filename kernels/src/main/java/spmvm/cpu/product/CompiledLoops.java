package spmvm.cpu.product;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import spmvm.cpu.c.CWriter;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Job;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.cpu.loop.LoopSource;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.loop.Routine;
import spmvm.cpu.loop.Template;
import spmvm.kernel.Listing;

/** Compiles the calls of one kernel's plans. A loop is given the same arguments only once. */
final class CompiledLoops {
    /** Each loop is built once in a process. All kernels that use it report that time, whichever came first. */
    private static final Map<Built, Double> BUILD_SECONDS = new ConcurrentHashMap<>();

    private record Built(LoopCompiler compiler, Template template) {}

    private record Use(LoopSource loop, Arguments arguments) {}

    private record Step(Loop loop, int from, int to) {}

    private final LoopCompiler compiler;
    private final Map<Use, Loop> loops = new HashMap<>();

    CompiledLoops(LoopCompiler compiler) {
        this.compiler = compiler;
    }

    /** Builds the loops of some plans in parallel, so that {@link #compile} will find them ready. */
    void build(List<Plan> plans) {
        plans.stream().flatMap(plan -> plan.templates().stream()).distinct().toList().parallelStream()
                .forEach(template -> {
                    long start = System.nanoTime();
                    compiler.prepare(template);
                    BUILD_SECONDS.putIfAbsent(new Built(compiler, template), (System.nanoTime() - start) * 1e-9);
                });
    }

    Job compile(List<Plan.Call> calls) {
        Step[] steps = calls.stream().map(this::compile).toArray(Step[]::new);
        return scratch -> {
            for (Step step : steps) {
                step.loop().multiply(step.from(), step.to(), scratch);
            }
        };
    }

    private Step compile(Plan.Call call) {
        Loop loop = loops.computeIfAbsent(
                new Use(call.loop(), call.arguments()), use -> use.loop().compile(compiler, use.arguments()));
        return new Step(loop, call.from(), call.to());
    }

    double buildSeconds(Plan plan) {
        return plan.templates().stream()
                .mapToDouble(template -> BUILD_SECONDS.getOrDefault(new Built(compiler, template), 0.0))
                .sum();
    }

    /** The JIT compiles a loop without training data only once it runs, so a trial would time the interpreter. */
    boolean areFastAtOnce(Plan plan) {
        return !compiler.isJit()
                || plan.loops().stream()
                        .allMatch(loop -> loop instanceof Template template && template.trainingStarts().length > 0);
    }

    List<Listing> listings(Plan plan) {
        String origin = compiler.codePath()
                .map(path -> "Compiled by " + path)
                .orElse("This ran as Java bytecode on the Vector API, which was written from the same tree.");
        return plan.templates().stream()
                .map(Routine::of)
                .map(routine -> new Listing(routine.name() + ".c", "// " + origin + "\n" + CWriter.source(routine)))
                .toList();
    }
}
