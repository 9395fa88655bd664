package spmvm.machine.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JitWatchTest {
    @TempDir
    Path threads;

    private void showThread(int id, String name, char state) throws IOException {
        Path folder = Files.createDirectories(threads.resolve(Integer.toString(id)));
        Files.writeString(folder.resolve("stat"), id + " (" + name + ") " + state + " 1 1 1 0 -1\n");
    }

    private CompletableFuture<Void> startWaiting(Duration patience) {
        return CompletableFuture.runAsync(new JitWatch(threads, patience)::awaitRest);
    }

    @Test
    void waitsWhileACompilerRunsAndForNoOtherThread() throws Exception {
        showThread(7, "spmvm-team-1", 'R');
        showThread(8, "C2 CompilerThre", 'R');
        var waiting = startWaiting(Duration.ofMinutes(1));
        assertThatThrownBy(() -> waiting.get(100, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
        showThread(8, "C2 CompilerThre", 'S');
        assertThat(waiting).succeedsWithin(Duration.ofSeconds(20));
    }

    @Test
    void givesUpOnACompilerThatNeverRests() throws IOException {
        showThread(8, "C2 CompilerThre", 'R');
        assertThat(startWaiting(Duration.ofMillis(20))).succeedsWithin(Duration.ofSeconds(20));
    }
}
