package spmvm.machine.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spmvm.testing.Run;

class SampledAlphaTest {
    @Test
    void theIntervalHoldsTheTruthNineteenTimesInTwenty() {
        Random random = new Random(3);
        long held = IntStream.range(0, 2000)
                .mapToObj(_ -> DoubleStream.generate(() -> 1.5 + 0.2 * random.nextGaussian())
                        .limit(8)
                        .toArray())
                .map(rounds -> SampledAlpha.of(new SampledAlpha.Rounds(rounds, 8, 0, 0)))
                .filter(alpha -> alpha.low() <= 1.5 && 1.5 <= alpha.high())
                .count();
        assertThat(held).isBetween(1870L, 1930L);
    }

    @Test
    void falseAlarmsAndLongPiecesWidenTheInterval() {
        double[] steady = {2, 2, 2, 2, 2, 2, 2, 2};
        assertThat(SampledAlpha.of(new SampledAlpha.Rounds(steady, 8, 0.01, 0)).interval())
                .containsExactly(1.94, 2.06);
        assertThat(SampledAlpha.of(new SampledAlpha.Rounds(steady, 8, 0, 0.5)).interval())
                .containsExactly(2.0, 2.75);
        assertThat(SampledAlpha.of(new SampledAlpha.Rounds(new double[] {-0.01, -0.01, -0.01}, 8, 0, 0))
                        .value())
                .isZero();
    }

    /** A machine on which loads cannot be timed must say why, and fall back on the simulation. */
    @Test
    void aRecordHasTheSampledAlphaOrTheReasonWhyNot() {
        List<JsonNode> records = Run.inProcess(
                        "bench",
                        "gen:band:n=3000",
                        "--alpha",
                        "sampled",
                        "--format",
                        "sell,tiled",
                        "--precision",
                        "double,single",
                        Run.QUICK)
                .expect(0)
                .results();
        assertThat(records).hasSize(4).allSatisfy(record -> {
            JsonNode alpha = record.get("alpha");
            boolean sampled = alpha.hasNonNull("sampled");
            assertThat(alpha.get("source").asText()).isEqualTo(sampled ? "sampled" : "simulated");
            assertThat(alpha.get("value")).isEqualTo(alpha.get(sampled ? "sampled" : "simulated"));
            assertThat(alpha.get("simulated").isNumber()).isTrue();
            assertThat(alpha.get("sampledCi95").size()).isEqualTo(sampled ? 2 : 0);
            assertThat(alpha.get("note").asText().contains("not sampled: ")).isEqualTo(!sampled);
        });
    }
}
