package spmvm.machine.host;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The machine and JVM of a run.
 *
 * @param cores those that the process may use
 * @param vectorBits the widest vectors that the kernels can use, or 0
 */
public record MachineInfo(
        String cpu,
        int cores,
        int numaNodes,
        int vectorBits,
        @Nullable Long memoryBytes,
        String os,
        String arch,
        String java,
        List<String> jvmFlags) {
    /** How another machine differs in what decides speed. Nodes of one kind are the same machine. */
    public List<String> differencesFrom(MachineInfo other) {
        return Stream.of(
                        difference("CPU", cpu, other.cpu),
                        difference("cores", cores, other.cores),
                        difference("vector bits", vectorBits, other.vectorBits),
                        difference("architecture", arch, other.arch),
                        difference("Java", java, other.java))
                .flatMap(Optional::stream)
                .toList();
    }

    /** What tells it from other hardware. Another Java or other flags leave a machine the same. */
    public String hardware() {
        return cpu + " with " + cores + (cores == 1 ? " core" : " cores");
    }

    private static Optional<String> difference(String what, Object own, Object other) {
        return Objects.equals(own, other) ? Optional.empty() : Optional.of(what + ": " + own + " against " + other);
    }
}
