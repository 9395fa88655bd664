package spmvm.cpu.loop;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One product, as data. A team runs it, and the sampler of α times loads between its slices. No thread begins a phase
 * before all have ended the one before.
 */
public record Plan(List<Phase> phases) {
    /** Runs a loop on items {@code [from, to)}. */
    public record Call(LoopSource loop, Arguments arguments, int from, int to) {}

    /** The calls that multiply units {@code [fromUnit, toUnit)} of the matrix. Calls that only move vectors have no units. */
    public record Slice(int fromUnit, int toUnit, List<Call> calls) {
        public Slice {
            calls = calls.stream().filter(call -> call.from() < call.to()).toList();
        }
    }

    /** What one thread runs, in order. */
    public record Task(List<Slice> slices) {
        public static final Task NONE = new Task(List.of());

        /** A task without units. */
        public static Task of(List<Call> calls) {
            return new Task(List.of(new Slice(0, 0, calls)));
        }

        public List<Call> calls() {
            return slices.stream().flatMap(slice -> slice.calls().stream()).toList();
        }

        public int fromUnit() {
            return slices.isEmpty() ? 0 : slices.getFirst().fromUnit();
        }

        public int toUnit() {
            return slices.isEmpty() ? 0 : slices.getLast().toUnit();
        }

        public boolean hasUnits() {
            return fromUnit() < toUnit();
        }
    }

    /**
     * Tasks that may run at the same time.
     *
     * @param firstTask the task that each thread begins with, and then the number of tasks. Those between go to whichever
     *     thread comes for them.
     * @param conclusion what one thread runs once all tasks are done, which is cheaper than a further phase
     */
    public record Phase(List<Task> tasks, List<Integer> firstTask, Task conclusion) {
        /** One task without units for each thread. */
        public static Phase onEach(int threads, IntFunction<List<Call>> callsOfThread) {
            List<Task> tasks = IntStream.range(0, threads)
                    .mapToObj(callsOfThread)
                    .map(Task::of)
                    .toList();
            return new Phase(tasks, IntStream.rangeClosed(0, threads).boxed().toList(), Task.NONE);
        }

        public Phase concludedBy(List<Call> calls) {
            return new Phase(tasks, firstTask, Task.of(calls));
        }
    }

    /** Those of all phases, with their conclusions. */
    public Stream<Task> tasks() {
        return phases.stream().flatMap(phase -> Stream.concat(phase.tasks().stream(), Stream.of(phase.conclusion())));
    }

    /** Each loop that it calls, once. */
    public List<LoopSource> loops() {
        return tasks().flatMap(task -> task.calls().stream())
                .map(Call::loop)
                .distinct()
                .toList();
    }

    /** Those of its loops that are generated. */
    public List<Template> templates() {
        return loops().stream()
                .filter(Template.class::isInstance)
                .map(Template.class::cast)
                .toList();
    }
}
