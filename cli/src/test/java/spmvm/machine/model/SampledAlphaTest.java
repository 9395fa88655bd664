package spmvm.machine.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import spmvm.cpu.latency.Latencies;
import spmvm.kernel.Kernel;
import spmvm.kernel.XSampler;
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

    @Test
    void noIntervalPassesWhatIsPossible() {
        assertThat(SampledAlpha.of(new SampledAlpha.Rounds(new double[] {0, 0, 0, 0, 0, 0, 0, 64}, 8, 0, 0))
                        .interval())
                .containsExactly(0.0, 8.0);
    }

    private static SampledAlpha.Rounds sample(double controlNanos, boolean isCached) {
        XSampler sampler = proxy(
                XSampler.class,
                Map.of(
                        "leadWork",
                        1.0,
                        "collect",
                        List.of(
                                new XSampler.Load(100, 64),
                                new XSampler.Load(5, 64),
                                new XSampler.Load(controlNanos, 0))));
        Kernel kernel = proxy(Kernel.class, Map.of("samplersOfX", List.of(sampler), "run", 1.0));
        return SampledAlpha.sample(
                kernel, () -> {}, 1, new Latencies(10, 100, 60, 0, 0), new SampledAlpha.Scale(128, 1e6, isCached));
    }

    private static <T> T proxy(Class<T> type, Map<String, Object> answers) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (_, method, _) -> answers.get(method.getName())));
    }

    @Test
    void slowLoadsOfCachedLinesAreNoiseAndNotTraffic() {
        assertThat(SampledAlpha.of(sample(5, false).requireQuiet()).value()).isEqualTo(0.5);
        assertThatThrownBy(() -> sample(100, false).requireQuiet())
                .hasMessageContaining("100% of the loads that were surely cached");
        assertThatThrownBy(() -> sample(5, true).requireQuiet()).hasMessageContaining("50%");
    }
}
