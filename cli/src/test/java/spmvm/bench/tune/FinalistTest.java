package spmvm.bench.tune;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import spmvm.bench.backend.Configuration;
import spmvm.bench.backend.Providers;
import spmvm.machine.io.Json;
import spmvm.results.records.Document;
import spmvm.results.records.Result;
import spmvm.results.records.Speedup;
import spmvm.results.records.Storage;
import spmvm.testing.Run;

class FinalistTest {
    private static Result measured(Object... options) throws IOException {
        Run run = Run.inProcess("bench", "gen:stencil5:n=40", List.of(options), Run.QUICK, "--alpha", "off")
                .expect(0);
        return Json.read(run.out().getBytes(UTF_8), Document.class).results().getFirst();
    }

    private static Finalist finalist(Result result, double lead) {
        return new Finalist(Configuration.on(Providers.BACKENDS.getFirst(), result.settings()), result, lead);
    }

    @Test
    void thePayOffCountsReorderingConversionAndCompilingButNoTrial() throws IOException {
        Result result = measured("--reorder", "rcm");
        Storage storage = result.storage();
        double setUp = result.reordering().seconds()
                + storage.conversionSeconds()
                + storage.uploadSeconds()
                + storage.compileSeconds();
        assertThat(finalist(result, 3).payOff())
                .isEqualTo((long) Math.ceil(setUp / (2 * result.timing().medianSeconds())));
        assertThat(finalist(result, 0.9).payOff()).isNull();
    }

    @Test
    void aWinnerThatItsOwnFiguresContradictIsInDoubt() throws IOException {
        Result slower = measured().withGain(new Speedup("crs", 0.8, List.of(0.7, 0.9), null, null, null));
        assertThat(finalist(slower, 1.5).doubt(Optional.empty()))
                .get()
                .asString()
                .contains("only 0.80x the speed of crs");
    }
}
