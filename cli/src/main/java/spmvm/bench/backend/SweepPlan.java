package spmvm.bench.backend;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import spmvm.bench.plugin.Plugin;
import spmvm.format.Formats;
import spmvm.input.option.Defines;
import spmvm.input.option.Option;
import spmvm.input.option.Options;
import spmvm.input.option.Request;
import spmvm.input.option.Settings;
import spmvm.input.option.Words;
import spmvm.kernel.Variant;
import spmvm.machine.io.UsageException;
import spmvm.support.Lists;

/** The back ends, baselines and plug-ins of a request, and the configurations that it makes for them. */
public record SweepPlan(Request request, List<Provider> backends, List<Baseline> baselines, List<Provider> plugins) {
    private static final Set<Option<?>> OWN_TO_BASELINES = Set.of(
            Options.THREADS,
            Options.C,
            Options.SIGMA,
            Options.PERMUTE,
            Options.VARIANT,
            Options.SYMMETRY,
            Options.VALUES,
            Options.DEFINES);

    /** Throws {@link UsageException} for an unknown name, or an option that none of the back ends takes. */
    public static SweepPlan of(Request request) {

        List<Provider> backends = Words.among("--backend", request.all(Options.BACKEND), Providers.BACKENDS);
        Double timeout = request.find(Options.PLUGIN_TIMEOUT).orElse(null);
        List<Baseline> rivals = request.all(Options.BASELINES).stream()
                .map(word -> Providers.baseline(word, backends.getFirst(), timeout))
                .toList();
        List<Provider> plugins = Plugin.of(request.all(Options.PLUGIN_FILES), timeout).stream()
                .<Provider>map(PluginProvider::new)
                .toList();
        SweepPlan plan = new SweepPlan(request, backends, rivals, plugins);
        if (request.all(Options.FORMAT).isEmpty() && plugins.isEmpty() && rivals.isEmpty()) {
            throw new UsageException("--format none leaves nothing to measure; add a --plugin");
        }
        for (Variant variant : request.all(Options.VARIANT)) {
            if (plan.backends.stream().noneMatch(backend -> backend.offers(variant))) {
                throw new UsageException("--kernel " + variant + " belongs to another --backend");
            }
        }
        for (Option<?> option : Options.ALL) {
            // The default asks for nothing, and neither does a 0, which switches something off.
            boolean asks = request.all(option).stream()
                    .anyMatch(value -> !value.equals(0) && !value.toString().equals(option.byDefault()));
            if (asks && option.requirement().isPresent() && !plan.takes(option)) {
                throw new UsageException(
                        option + " needs " + option.requirement().get());
            }
        }
        List<Plugin> sources = plan.providers().stream()
                .flatMap(each -> each instanceof PluginProvider own ? Stream.of(own.plugin()) : Stream.empty())
                .toList();
        for (String macro :
                request.find(Options.DEFINES).orElse(Defines.NONE).macros().keySet()) {
            if (sources.stream().noneMatch(plugin -> plugin.names().contains(macro))) {
                throw new UsageException(
                        "--define: no plug-in mentions " + macro + " in its code, or in a header beside it");
            }
        }
        return plan;
    }

    public List<Provider> providers() {
        return Lists.concat(
                backends, plugins, baselines.stream().map(Baseline::backend).toList());
    }

    /** Whether an option applies to any format on any of the providers. */
    public boolean takes(Option<?> option) {
        return providers().stream()
                .anyMatch(
                        provider -> Formats.ALL.stream().map(provider::features).anyMatch(option::appliesWith));
    }

    /** A baseline for the same work, on as many threads. Of its own options it gets the first value that was given, so that all ratios to it have one scale. A kernel on a device has no threads, so their first count stands in too. */
    public Configuration baseline(Baseline baseline, Settings rival, int rows, int cols) {
        Settings own = request.combinations(rows)
                .getFirst()
                .only(option -> option.isOnlyAChoice() || OWN_TO_BASELINES.contains(option));
        Settings settings = own.overriddenBy(rival.only(SweepPlan::isSharedWithBaselines));
        return Configuration.of(baseline, settings).settled(rows, cols);
    }

    private static boolean isSharedWithBaselines(Option<?> option) {
        return option.role() == Option.Role.WORK || option.equals(Options.THREADS) || option.equals(Options.REORDER);
    }

    /** The baselines come first, and the plug-ins last. Configurations that differ only in what does not apply count once. */
    public List<Configuration> configurations(int rows, int cols) {
        List<Settings> all = request.combinations(rows);
        List<Variant> variants = request.all(Options.VARIANT);
        Stream<Configuration> ofBaselines = request.all(Options.THREADS).stream()
                .flatMap(threads -> all.stream().filter(each -> threads.equals(each.get(Options.THREADS))))
                .map(each -> each.only(SweepPlan::isSharedWithBaselines))
                .distinct()
                .flatMap(each -> baselines.stream().map(baseline -> baseline(baseline, each, rows, cols)));
        // A back end passes over another's variant, unless it was given none of its own.
        Stream<Configuration> own = all.stream()
                .filter(each -> each.has(Options.FORMAT))
                .map(each -> Configuration.on(
                        Words.among("--backend", List.of(each.getOrDefault(Options.BACKEND)), backends)
                                .getFirst(),
                        each))
                .filter(each -> each.backend().offers(each.settings().getOrDefault(Options.VARIANT))
                        || variants.stream().noneMatch(each.backend()::offers));
        Stream<Configuration> ofPlugins = plugins.stream()
                .flatMap(plugin -> plugin.formats(request.all(Options.FORMAT)).stream()
                        .flatMap(format -> all.stream()
                                .map(each -> Configuration.on(plugin, each).with(Options.FORMAT, format))));
        Map<Settings, Configuration> distinct = new LinkedHashMap<>();
        Stream.of(ofBaselines, own, ofPlugins)
                .flatMap(Function.identity())
                .map(each -> each.settled(rows, cols))
                .forEach(each -> distinct.putIfAbsent(each.settings().identity(), each));
        return List.copyOf(distinct.values());
    }
}
