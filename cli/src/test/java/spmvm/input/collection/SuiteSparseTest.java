package spmvm.input.collection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spmvm.input.sources.Exclusions;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.testing.Archives;
import spmvm.testing.LoopbackServer;
import spmvm.testing.Run;

class SuiteSparseTest {
    private static final String PATH = "/MM/Group/tiny.tar.gz";

    @TempDir
    Path cache;

    private LoopbackServer server;
    private byte[] archive;

    @BeforeEach
    void start() throws IOException {
        server = new LoopbackServer();
        archive = Archives.tarGz("tiny/tiny.mtx", "%%MatrixMarket matrix array real general\n1 1\n2\n");
        server.serve(
                "/files/ssstats.csv",
                "3\n01-Jan-2020\nGroup,tiny,1,1,1,1\nA,twin,1,1,1,1\nB,twin,1,1,1,1\n".getBytes(UTF_8));
        server.serve(PATH, archive);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private SuiteSparse collection(String url, Map<String, String> environment) {
        return new SuiteSparse(
                url,
                cache,
                new Downloader(
                        new Proxies(name -> Optional.ofNullable(environment.get(name))),
                        Duration.ofMillis(500),
                        Duration.ZERO,
                        Terminal.silent()));
    }

    private SuiteSparse collection() {
        return collection(server.url(), Map.of());
    }

    @Test
    void findsTheGroupAndDownloadsOnce() {
        assertThat(collection().fetch("tiny")).hasBinaryContent(archive);
        assertThat(collection().fetch("TINY")).isEqualTo(cache.resolve("Group/tiny.tar.gz"));
        assertThat(server.requests).hasSize(2);
    }

    @Test
    void explainsNamesThatItCannotUse() {
        assertThatThrownBy(() -> collection().fetch("twin")).hasMessageContaining("A/twin, B/twin");
        assertThatThrownBy(() -> collection().fetch("absent")).hasMessageContaining("no matrix of this name");
        assertThatThrownBy(() -> collection().fetch("Group/absent")).hasMessageContaining("404");
        assertThatThrownBy(() -> collection().fetch("../tiny")).isInstanceOf(UsageException.class);
    }

    @Test
    void followsRedirectsAndRetries() {
        AtomicInteger tries = new AtomicInteger();
        server.serve("/mirror", archive);
        server.on(PATH, exchange -> {
            exchange.getResponseHeaders().add("Location", "/mirror");
            exchange.sendResponseHeaders(tries.incrementAndGet() < 3 ? 503 : 302, -1);
        });
        assertThat(collection().fetch("Group/tiny")).hasBinaryContent(archive);
    }

    @ParameterizedTest
    @CsvSource({"cut, cannot download", "stall, timed out", "page, not a whole gzip"})
    void leavesNoHalfFile(String fault, String cause) {
        server.on(PATH, exchange -> {
            exchange.sendResponseHeaders(200, archive.length);
            exchange.getResponseBody()
                    .write(fault.equals("page") ? new byte[archive.length] : Arrays.copyOf(archive, 20));
            exchange.getResponseBody().flush();
            LockSupport.parkNanos(fault.equals("stall") ? 2_000_000_000L : 0);
        });
        assertThatThrownBy(() -> collection().fetch("Group/tiny"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
        assertThat(cache.resolve("Group")).isEmptyDirectory();
        assertThat(server.requests).hasSize(3);
    }

    @Test
    void goesThroughAProxyWithALoginUnlessExempt() throws IOException {
        server.on(PATH, exchange -> {
            if ("Basic dXNlcjpzZWNyZXQ=".equals(exchange.getRequestHeaders().getFirst("Proxy-Authorization"))) {
                LoopbackServer.send(exchange, archive);
            } else {
                exchange.getResponseHeaders().add("Proxy-Authenticate", "Basic realm=\"test\"");
                exchange.sendResponseHeaders(407, -1);
            }
        });
        String proxy = server.url().replace("//", "//user:secret@");
        try (LoopbackServer origin = new LoopbackServer()) {
            assertThatThrownBy(() -> collection(origin.url(), Map.of("http_proxy", proxy, "NO_PROXY", "127.0.0.1"))
                            .fetch("Group/tiny"))
                    .hasMessageContaining("404");
            assertThat(server.requests).isEmpty();
            assertThat(collection(origin.url(), Map.of("http_proxy", proxy)).fetch("Group/tiny"))
                    .hasBinaryContent(archive);
            assertThat(origin.requests).hasSize(1);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "HB/ | HB/1138_bus HB/ash219",
                "hb | HB/1138_bus HB/ash219",
                "HB:rows=..1k | HB/ash219",
                "rows=1000..,nnz=..4054 | HB/1138_bus",
                "nnz=37464962 | Fluorem/RM07R",
                "nnz=1e6..40M | Fluorem/RM07R"
            })
    void selectsByGroupAndRanges(String text, String names) {
        server.serve("/files/ssstats.csv", """
                3
                31-Oct-2023 18:12:37
                HB,1138_bus,1138,1138,4054,1,0,0,1,1,1,power network problem,4054
                HB,ash219,219,85,438,1,1,0,0,0,0,least squares problem,438
                Fluorem,RM07R,381689,381689,37464000,1,0,1,0,0.9260667922354103,0,computational fluid dynamics problem,37464962
                """.getBytes(UTF_8));
        assertThat(collection().select(text, _ -> false, Terminal.silent())).containsExactly(names.split(" "));
        assertThat(server.requests).hasSize(1);
    }

    @Test
    void fetchSaysTheCountAndSizeBeforeItDownloads() {
        server.serve(
                "/files/ssstats.csv",
                "1\n01-Jan-2020\nGroup,tiny,9,9,500000000,1,0,0,0,0,0,graph,500000000\n".getBytes(UTF_8));
        Map<String, String> environment = Map.of(
                SuiteSparse.URL_VARIABLE, server.url(), "SPMVM_CACHE_DIR", cache.toString(), "no_proxy", "127.0.0.1");
        Run.process(environment, Run.ownJvm(), "fetch", "Group/", "--list", "--quiet")
                .expect(0, "1 matrix with 500,000,000 entries; 1 to download, of roughly");
        assertThat(server.requests).hasSize(1);
        assertThat(collection().select("Group/", Exclusions.of(List.of("t*y"))::excludes, Terminal.silent()))
                .isEmpty();
        assertThatThrownBy(() -> collection().select("rows=9..1", _ -> false, Terminal.silent()))
                .hasMessageContaining("backwards");
        assertThatThrownBy(() -> collection().select("rows=10..", _ -> false, Terminal.silent()))
                .hasMessageContaining("no matrix");
    }

    @Test
    void aRedirectToPlainHttpKeepsTheProxyOfHttps() throws IOException {
        server.serve(PATH, archive);
        try (LoopbackServer origin = new LoopbackServer()) {
            Proxies proxies = new Proxies(name -> Optional.of(server.url()).filter(_ -> name.equals("https_proxy")));
            try (InputStream in = proxies.open(
                            URI.create(origin.url() + PATH),
                            URI.create(origin.url().replace("http", "https")))
                    .getInputStream()) {
                assertThat(in.readAllBytes()).isEqualTo(archive);
            }
            assertThat(origin.requests).isEmpty();
        }
    }

    @Test
    void aFailureAfterARedirectNamesTheNewAddress() throws IOException {
        try (LoopbackServer silent = new LoopbackServer()) {
            silent.on(PATH, _ -> {});
            server.on(PATH, exchange -> {
                exchange.getResponseHeaders().add("Location", silent.url() + PATH);
                exchange.sendResponseHeaders(302, -1);
            });
            assertThatThrownBy(() -> collection().fetch("Group/tiny"))
                    .hasMessageContaining("redirects to " + silent.url());
        }
    }
}
