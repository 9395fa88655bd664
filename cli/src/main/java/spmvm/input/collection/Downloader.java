package spmvm.input.collection;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.support.UnavailableException;

/** Fetches one file over HTTP, with redirects and retries. The target appears only once it is whole. */
final class Downloader {
    private static final int ATTEMPTS = 3;
    private static final int MAX_REDIRECTS = 10;
    private static final int MEGABYTE = 1 << 20;

    /** Looks at a finished download, and throws if it is not what was asked for. */
    interface Check {
        void verify(Path file) throws IOException;
    }

    private final Proxies proxies;
    private final Duration timeout;
    private final Duration firstPause;
    private final Terminal terminal;

    Downloader(Proxies proxies, Duration timeout, Duration firstPause, Terminal terminal) {
        this.proxies = proxies;
        this.timeout = timeout;
        this.firstPause = firstPause;
        this.terminal = terminal;
    }

    void download(URI address, Path target, Check check) {
        try {
            Files.createDirectories(requireNonNull(target.getParent()));
        } catch (IOException failure) {
            throw new UnavailableException(
                    "cannot make the cache folder " + target.getParent() + ": " + InputException.describe(failure)
                            + "; set SPMVM_CACHE_DIR",
                    failure);
        }
        terminal.say("downloading " + address);
        for (int attempt = 1; ; attempt++) {
            try {
                AtomicFile.write(target, partial -> {
                    transfer(address, partial);
                    check.verify(partial);
                });
                return;
            } catch (IOException failure) {
                String cause = "cannot download " + address + ": " + InputException.describe(failure);
                if (attempt == ATTEMPTS) {
                    throw new InputException(
                            cause + "; check the network, https_proxy and " + SuiteSparse.URL_VARIABLE, failure);
                }
                terminal.warn(cause + "; trying again");
                LockSupport.parkNanos(firstPause.multipliedBy(attempt).toNanos());
            }
        }
    }

    private void transfer(URI address, Path file) throws IOException {
        HttpURLConnection connection = connect(address);
        long expected = connection.getContentLengthLong();
        try (InputStream in = connection.getInputStream();
                OutputStream out = Files.newOutputStream(file);
                Terminal.Progress progress = terminal.progress(expected < 0 ? -1 : Math.ceilDiv(expected, MEGABYTE))) {
            byte[] buffer = new byte[MEGABYTE];
            long received = 0;
            for (int count; (count = in.readNBytes(buffer, 0, buffer.length)) > 0; ) {
                out.write(buffer, 0, count);
                received += count;
                progress.moveTo(received / MEGABYTE, "MiB");
            }
            if (received < expected) {
                throw new IOException("the connection ended after " + received + " of " + expected + " bytes");
            }
        } finally {
            connection.disconnect();
        }
    }

    /** Follows redirects itself, since Java's do not go from HTTP to HTTPS. */
    private HttpURLConnection connect(URI first) throws IOException {
        URI address = first;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            if (address.getHost() == null || !(proxies.open(address, first) instanceof HttpURLConnection connection)) {
                throw new InputException("cannot download " + address + ": it is no HTTP address");
            }
            connection.setConnectTimeout((int) timeout.toMillis());
            connection.setReadTimeout((int) timeout.toMillis());
            connection.setInstanceFollowRedirects(false);
            int status = statusOf(connection, redirects == 0 ? "" : "it redirects to " + address + ": ");
            if (status == HttpURLConnection.HTTP_OK) {
                return connection;
            }
            String location = connection.getHeaderField("Location");
            connection.disconnect();
            if (status >= 500 || status == 408 || status == 429) {
                throw new IOException("the server answered " + status);
            }
            if (status / 100 != 3 || location == null) {
                throw new InputException("cannot download " + address + ": the server answered " + status
                        + (status == 404 ? " (not found)" : ""));
            }
            address = address.resolve(location.replace(" ", "%20"));
        }
        throw new InputException("cannot download " + first + ": too many redirects");
    }

    private static int statusOf(HttpURLConnection connection, String where) throws IOException {
        try {
            return connection.getResponseCode();
        } catch (IOException failure) {
            throw new IOException(where + InputException.describe(failure), failure);
        }
    }
}
