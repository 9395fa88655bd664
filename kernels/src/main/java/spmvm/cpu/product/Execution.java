package spmvm.cpu.product;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spmvm.cpu.loop.Job;
import spmvm.cpu.loop.Loop;
import spmvm.cpu.loop.Plan;
import spmvm.cpu.team.Phase;
import spmvm.cpu.team.ThreadTeam;

/** Runs a plan on a team. */
final class Execution {
    private final ThreadTeam team;
    private final int[][] scratch;
    private final List<RunningPhase> phases;

    Execution(Plan plan, ThreadTeam team, Function<Plan.Task, Job> jobs) {
        this.team = team;
        scratch = new int[team.size() + 1][Loop.SCRATCH_INTS];
        phases = plan.phases().stream()
                .map(phase -> new RunningPhase(phase, jobs))
                .toList();
    }

    /** Returns the seconds that the products took. */
    double run(int products) {
        return team.run(phases, products);
    }

    List<? extends Phase> phases() {
        return phases;
    }

    /** Which thread multiplied which units in the last product. */
    List<Placement.Share> lastShares() {
        return phases.stream().flatMap(RunningPhase::lastShares).toList();
    }

    private final class RunningPhase implements Phase {
        private final List<Plan.Task> tasks;
        private final Job[] jobs;
        private final Job conclusion;
        private final TaskQueues queues;
        private final int[] lastRunner;

        RunningPhase(Plan.Phase phase, Function<Plan.Task, Job> compile) {
            tasks = phase.tasks();
            jobs = tasks.stream().map(compile).toArray(Job[]::new);
            conclusion = compile.apply(phase.conclusion());
            queues = new TaskQueues(phase.firstTask()::get, team.places());
            lastRunner = queues.simulate((_, _) -> 1);
        }

        @Override
        public void run(int thread) {
            for (int task = queues.begin(thread); task != TaskQueues.NONE; task = queues.next(thread)) {
                // Writing in every product would take the cache line from the other threads.
                if (lastRunner[task] != thread) {
                    lastRunner[task] = thread;
                }
                jobs[task].run(scratch[thread]);
            }
        }

        @Override
        public void conclude() {
            conclusion.run(scratch[team.size()]);
        }

        Stream<Placement.Share> lastShares() {
            return IntStream.range(0, jobs.length)
                    .filter(task -> tasks.get(task).hasUnits())
                    .mapToObj(task -> new Placement.Share(
                            lastRunner[task],
                            tasks.get(task).fromUnit(),
                            tasks.get(task).toUnit()));
        }
    }
}
