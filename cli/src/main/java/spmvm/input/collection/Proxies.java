package spmvm.input.collection;

import java.io.IOException;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URLConnection;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import spmvm.machine.io.UsageException;

/** Finds the proxy for an address in the usual environment variables. */
final class Proxies {
    private final Function<String, Optional<String>> environment;

    Proxies(Function<String, Optional<String>> environment) {
        this.environment = environment;
    }

    /**
     * Without a proxy variable, Java's own proxy settings apply. The collection redirects from HTTPS to HTTP, so the
     * proxy of the {@code first} address serves where the new one has none.
     */
    URLConnection open(URI address, URI first) throws IOException {
        Optional<String> setting = variable(address.getScheme() + "_proxy")
                .or(() -> variable("all_proxy"))
                .or(() -> variable(first.getScheme() + "_proxy"));
        if (setting.isEmpty() || isExempt(address.getHost())) {
            return address.toURL().openConnection();
        }
        URI proxy = parse(setting.get().contains("://") ? setting.get() : "http://" + setting.get());
        Proxy.Type type = proxy.getScheme().startsWith("socks") ? Proxy.Type.SOCKS : Proxy.Type.HTTP;
        URLConnection connection = address.toURL()
                .openConnection(new Proxy(
                        type, new InetSocketAddress(proxy.getHost(), proxy.getPort() < 0 ? 1080 : proxy.getPort())));
        if (proxy.getUserInfo() != null && connection instanceof HttpURLConnection http) {
            // Java refuses passwords for tunnels unless told otherwise, and the user has just given one for that.
            System.getProperties().putIfAbsent("jdk.http.auth.tunneling.disabledSchemes", "");
            http.setAuthenticator(proxyLogin(proxy.getUserInfo().split(":", 2)));
        }
        return connection;
    }

    private static URI parse(String setting) {
        try {
            URI proxy = new URI(setting);
            if (proxy.getHost() != null) {
                return proxy;
            }
            throw new URISyntaxException("", "no host");
        } catch (URISyntaxException malformed) {
            // The setting may hold a password, so it is not repeated.
            throw new UsageException("the proxy variable is not of the form http://[USER:PASSWORD@]HOST:PORT");
        }
    }

    private static Authenticator proxyLogin(String[] login) {
        return new Authenticator() {
            @Override
            protected @Nullable PasswordAuthentication getPasswordAuthentication() {
                return getRequestorType() == RequestorType.PROXY
                        ? new PasswordAuthentication(login[0], (login.length > 1 ? login[1] : "").toCharArray())
                        : null;
            }
        };
    }

    private boolean isExempt(String host) {
        return Arrays.stream(variable("no_proxy").orElse("").split(","))
                .map(entry -> entry.strip().replaceFirst("^\\*?\\.", ""))
                .anyMatch(entry -> entry.equals("*") || host.equalsIgnoreCase(entry) || host.endsWith("." + entry));
    }

    private Optional<String> variable(String name) {
        return environment.apply(name).or(() -> environment.apply(name.toUpperCase(Locale.ROOT)));
    }
}
