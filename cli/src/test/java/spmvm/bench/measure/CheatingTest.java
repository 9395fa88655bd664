package spmvm.bench.measure;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/** Plug-ins that would get a false figure, and the surroundings that would give one to an honest plug-in. */
class CheatingTest {
    private static final String PLUGIN = """
        #include <stdlib.h>
        #include <string.h>
        #include <signal.h>
        #include <unistd.h>
        typedef SPMVM_REAL real;
        static int n; static const int *start, *column; static const real *value; static long calls;
        void *spmvm_prepare(int rows, int cols, const int *s, const int *c, const real *v, int threads) {
            n = rows; start = s; column = c; value = v;
            return &n;
        }
        static void add(const real *x, real *y) {
            for (int row = 0; row < n; row++) {
                real sum = 0;
                for (int at = start[row]; at < start[row + 1]; at++) sum += value[at] * x[column[at]];
                y[row] += sum;
            }
        }
        void spmvm_multiply(void *state, const real *x, real *y) { %s }
        void spmvm_release(void *state) {}
        """;
    private static final List<Object> ALONE =
            List.of("--format", "none", "--threads", 1, "--alpha", "off", "--bandwidth", 20, "--cache-size", "8M");

    @TempDir
    Path folder;

    private Path plugin(String body) throws IOException {
        Needs.command("cc");
        return Files.writeString(
                Files.createDirectories(folder.resolve("v1,unrolled")).resolve("k.c"), PLUGIN.formatted(body));
    }

    @Test
    void oneThatScalesTheResultOfAnEarlierXIsFlagged() throws IOException {
        Path scaling = plugin("""
        static real kept[200], result[200];
        real factor = kept[0] == 0 ? 0 : x[0] / kept[0];
        int same = factor != 0;
        for (int i = 0; same && i < n; i++) same = __builtin_fabs(x[i] - factor * kept[i]) <= 1e-15 * __builtin_fabs(x[i]);
        if (!same) { memcpy(kept, x, sizeof kept); memset(result, 0, sizeof result); add(x, result); factor = 1; }
        for (int i = 0; i < n; i++) y[i] += factor * result[i];
        """);
        Run.inProcess("bench", "gen:dense:n=200", "--plugin", scaling, ALONE, "--min-time", 0.05)
                .expect(0, "reuses results");
    }

    @ParameterizedTest
    @ValueSource(strings = {"calls > 150 && calls % 4", "calls % 60 == 0"})
    void oneThatSkipsInSinglePrecisionFails(String condition) throws IOException {
        Path skipping = plugin("calls = y[0] == 0 && y[1] == 0 ? 1 : calls + 1; if (!(" + condition + ")) add(x, y);");
        Run.inProcess(
                        "bench",
                        "gen:dense:n=200",
                        "--plugin",
                        skipping,
                        ALONE,
                        "--precision",
                        "single",
                        "--min-time",
                        0.5)
                .expect(1, "wrong result");
    }

    @Test
    void oneThatAddsEachTermToYPassesAlsoAsABaselineWithACommaInItsPath() throws IOException {
        Path direct = plugin(
                "for (int row = 0; row < n; row++) for (int at = start[row]; at < start[row + 1]; at++) ((volatile real *) y)[row] += value[at] * x[column[at]];");
        assertThat(Run.inProcess(
                                "bench",
                                "gen:dense:n=12",
                                "gen:dense:n=400,values=constant",
                                "--baseline",
                                direct + ",crs",
                                ALONE,
                                "--precision",
                                "single",
                                "--min-time",
                                0.2)
                        .expect(0)
                        .results())
                .hasSize(4)
                .allMatch(record -> record.get("verified").asBoolean());
    }

    /** It stops its host and spmvm for longer than its time limit, as a batch system would. */
    @Test
    @Tag("slow")
    void aSuspendedJobHasNotHung() throws IOException {
        Path pausing = plugin("""
        if (++calls == 3000) {
            pid_t host = getpid(), parent = getppid();
            if (fork() == 0) { kill(parent, SIGSTOP); kill(host, SIGSTOP); sleep(6); kill(host, SIGCONT); kill(parent, SIGCONT); _exit(0); }
        }
        add(x, y);
        """);
        JsonNode record = Run.process(
                        Map.of(),
                        Run.ownJvm(),
                        "bench",
                        "gen:dense:n=300",
                        "--plugin",
                        pausing,
                        ALONE,
                        "--plugin-timeout",
                        4,
                        "--min-time",
                        0.5)
                .expect(0)
                .results()
                .getFirst();
        assertThat(record.get("secondsPerProduct")
                        .valueStream()
                        .filter(seconds -> seconds.asDouble() > 0.002)
                        .count())
                .isLessThanOrEqualTo(1);
        assertThat(record.get("secondsPerProduct").size()).isGreaterThan(10);
    }
}
