package spmvm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import spmvm.testing.Components;
import spmvm.testing.Needs;
import spmvm.testing.Run;

/**
 * Runs the commands of the guide in the package. A function in front of spmvm swaps small matrices in, and lifts the
 * limit on slowdowns, since no test asserts a speed. Python is Debian's, which has SciPy.
 */
@Tag("slow")
class GuideIT {
    private static final String SMALL = """
            python3() { /usr/bin/python3 "$@"; }
        taskset() { "${@:3}"; }
        spmvm() {
          local word words=()
          for word in "$@"; do
            if [[ $word == gen:* ]]; then word=gen:band:n=$((1000 + $(cksum <<<"$word" | cut -d ' ' -f 1) % 1000)); fi
            if [[ $word == suite:* ]]; then word=gen:band:n=1000; fi
            if [[ $word =~ ^0?\\.[0-9]+$ ]]; then word=0.02; fi
            if [[ $word == *% ]]; then word=10000%; fi

            words+=("$word")
          done
          if [[ $1 == tune ]]; then words+=(--budget 2); fi
          if [[ $1 =~ bench|tune && $* != *--bandwidth* ]]; then words+=(--bandwidth 20 --cache-size 8M --alpha simulated); fi
          "$PACKAGE/bin/spmvm" "${words[@]}"
        }
        """;

    @Test
    void everyCommandRuns(@TempDir Path folder) throws IOException {
        Components.openCl();
        Components.mkl();
        Needs.command("pdflatex");
        Path unpacked = Run.ROOT.resolve("cli/target/spmvm");
        Files.createSymbolicLink(folder.resolve("examples"), unpacked.resolve("examples"));
        List<String> blocks = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(Run.ROOT.resolve("docs/guide.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks)
                .hasSizeGreaterThan(4)
                .allSatisfy(block -> Run.process(
                                folder, Map.of("PACKAGE", unpacked.toString()), "bash", "-ec", SMALL + block)
                        .expect(0));
        assertThat(folder.toFile().list()).contains("sweep.html", "paper.pdf", "new.json", "fast");
    }
}
