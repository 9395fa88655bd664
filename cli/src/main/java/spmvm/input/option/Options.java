package spmvm.input.option;

import static spmvm.input.option.Option.Arity.LIST;
import static spmvm.input.option.Option.Arity.ONE;
import static spmvm.input.option.Option.Arity.REPEATED;
import static spmvm.input.option.Option.Command.BENCH;
import static spmvm.input.option.Option.Command.TUNE;
import static spmvm.input.option.Option.Mention.ALWAYS;
import static spmvm.input.option.Option.Mention.UNLESS_DEFAULT;
import static spmvm.input.option.Option.Role.KERNEL;
import static spmvm.input.option.Option.Role.LOCAL;
import static spmvm.input.option.Option.Role.METHOD;
import static spmvm.input.option.Option.Role.RUN;
import static spmvm.input.option.Option.Role.STORAGE;
import static spmvm.input.option.Option.Role.WORK;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import spmvm.cpu.team.Caches;
import spmvm.format.Format;
import spmvm.format.Formats;
import spmvm.kernel.Choices;
import spmvm.kernel.KernelOptions;
import spmvm.kernel.Operation;
import spmvm.kernel.Schedule;
import spmvm.kernel.Variant;
import spmvm.matrix.Permute;

/**
 * Every option of {@code bench} and {@code tune}, in the order of labels, tables and the help. Flags, fields, CSV
 * columns, the identity of a record and the tuner's search all follow from this table. An option without a flag is a fact
 * that the run adds to its records.
 */
public final class Options {
    private static final List<Option<?>> TABLE = new ArrayList<>();

    public static final Option<String> BACKEND = add("backend", KERNEL, Values.NAMES)
            .swept("--backend", "Where to multiply:")
            .byDefault("cpu")
            .named(UNLESS_DEFAULT, "", "backend")
            .about(Option.Topic.WHAT);
    public static final Option<String> DEVICE = add("device", KERNEL, Values.TEXT);
    public static final Option<String> PLUGIN =
            add("plugin", KERNEL, Values.TEXT).named(ALWAYS, "", "plug-in");
    public static final Option<String> PLUGIN_DIGEST = add("pluginDigest", KERNEL, Values.TEXT);
    public static final Option<Defines> DEFINES = add("defines", KERNEL, Values.DEFINES)
            .flag(
                    "--define",
                    REPEATED,
                    "NAME=LIST",
                    "Build the plug-ins with each of these values of a macro. Repeatable.")
            .named(ALWAYS, "", "defines")
            .appliesOnlyWith(Feature.MACROS)
            .needs("a plug-in that is source code")
            .about(Option.Topic.AGAINST);

    public static final Option<Format> FORMAT = add(
                    "format", STORAGE, Values.among(Format.class, Formats.ALL).orNone())
            .swept("--format", Words.list(Formats.ALL) + "; or none, for plug-ins alone.")
            .onlyFor(BENCH)
            .byDefault("sell")
            .named(ALWAYS, "", "format");
    public static final Option<Integer> C = add("C", STORAGE, Values.ROW_COUNTS)
            .swept("--C", "Rows in a chunk.")
            .byDefault("32")
            .named(ALWAYS, "C=", "C");
    public static final Option<Integer> SIGMA = add("sigma", STORAGE, Values.ROW_COUNTS)
            .swept("--sigma", "Rows in a sorting window, or in a panel of tiled.")
            .byDefault("256")
            .named(ALWAYS, "sigma=", "sigma");
    public static final Option<Integer> THREADS = add("threads", KERNEL, Values.upTo(4096, Values.Extent::cores))
            .swept("--threads", "CPU threads; 'all' is the usable cores.")
            .byDefault(Option.ALL)
            .named(ALWAYS, "threads=", "threads")
            .appliesOnlyWith(Feature.CPU_THREADS)
            .passedAs(KernelOptions.THREADS)
            .about(Option.Topic.WHAT);
    public static final Option<Schedule> SCHEDULE = add("schedule", KERNEL, Values.among(Schedule.class))
            .swept("--schedule", Words.list(List.of(Schedule.values())) + ", or auto for the paper's zeta rule.")
            .onlyFor(BENCH)
            .automatic("autoSchedule")
            .named(UNLESS_DEFAULT, "", "schedule")
            .appliesOnlyWith(Feature.THREAD_TEAM)
            .takesEffectWith(Feature.SCHEDULES)
            .passedAs(KernelOptions.SCHEDULE)
            .tunedOver(List.of(Schedule.STEALING, Schedule.STATIC));
    public static final Option<Integer> PREFETCH = add("prefetch", KERNEL, Values.zeroTo(65_536))
            .swept("--prefetch", "On native and opencl: how many entries ahead to prefetch, 0 for none, or auto.")
            .onlyFor(BENCH)
            .automatic("autoPrefetch")
            .named(UNLESS_DEFAULT, "prefetch=", "prefetch")
            .appliesOnlyWith(Feature.PREFETCHING)
            .needs("--backend native or opencl, since Java cannot prefetch")
            .chosenAs(Choices.PREFETCH);
    public static final Option<Variant> VARIANT = add("variant", KERNEL, Values.among(Variant.class))
            .swept("--kernel", "Which of a back end's kernels runs.")
            .onlyFor(BENCH)
            .byDefault(Option.AUTO)
            .named(UNLESS_DEFAULT, "kernel=", "variant")
            .appliesOnlyWith(Feature.OWN_KERNEL)
            .takesEffectWith(Feature.VARIANTS)
            .passedAs(KernelOptions.VARIANT);
    public static final Option<Integer> THREADS_PER_ROW = add("threadsPerRow", KERNEL, Values.upTo(32))
            .swept("--threads-per-row", "OpenCL work-items for each row, up to 32.")
            .onlyFor(BENCH)
            .byDefault("1")
            .named(UNLESS_DEFAULT, "T=", "T")
            .appliesOnlyWith(Feature.DEVICE)
            .takesEffectWith(Feature.SHARED_ROWS)
            .needs("--backend opencl")
            .passedAs(KernelOptions.THREADS_PER_ROW)
            .tunedOver(List.of(1, 4, 16));
    public static final Option<Integer> WORK_GROUP_SIZE = add("workGroupSize", KERNEL, Values.upTo(Integer.MAX_VALUE))
            .swept("--work-group-size", "OpenCL work-items in a group.")
            .onlyFor(BENCH)
            .byDefault("256")
            .named(UNLESS_DEFAULT, "group=", "group")
            .appliesOnlyWith(Feature.DEVICE)
            .passedAs(KernelOptions.WORK_GROUP_SIZE)
            .tunedOver(List.of(256, 128, 64));

    static {
        Choices.ALL.stream().filter(choice -> !choice.equals(Choices.PREFETCH)).forEach(Options::addChoice);
    }

    public static final Option<String> CHOOSE = add("choose", LOCAL, Values.TEXT)
            .flag("--choose", LIST, "KEY=VALUE,...", "Fix what a trial would choose. The keys are listed below.")
            .about(Option.Topic.KERNEL);
    public static final Option<String> DEVICE_SELECTOR = add("deviceSelector", LOCAL, Values.TEXT)
            .flag(
                    "--device",
                    ONE,
                    "D",
                    "An OpenCL device, by index or part of its name. Default: the first GPU, else the first device.")
            .appliesOnlyWith(Feature.DEVICE)
            .needs("--backend opencl")
            .repeated()
            .about(Option.Topic.KERNEL);
    public static final Option<ValueType> PRECISION = add("precision", WORK, Values.among(ValueType.class))
            .swept("--precision", Words.list(List.of(ValueType.values())) + ".")
            .byDefault("double")
            .named(UNLESS_DEFAULT, "", "precision");
    public static final Option<Integer> VECTORS = add("vectors", WORK, Values.upTo(Operation.MAX_VECTORS))
            .swept("--vectors", "Vectors that are multiplied at once, up to " + Operation.MAX_VECTORS + ".")
            .byDefault("1")
            .named(UNLESS_DEFAULT, "k=", "vectors");
    public static final Option<Permute> PERMUTE = add("permute", STORAGE, Values.among(Permute.class))
            .flag("--permute", ONE, "P", "What follows the sorting of a square matrix: both sides, or only the rows.")
            .byDefault("both")
            .named(UNLESS_DEFAULT, "permute=", "permute");
    public static final Option<Reorder> REORDER = add("reorder", STORAGE, Values.among(Reorder.class))
            .swept("--reorder", "none, or rcm for reverse Cuthill-McKee. Unless it is given, tune races both.")
            .byDefault("none")
            .named(UNLESS_DEFAULT, "", "reorder");
    public static final Option<SymmetryRule> SYMMETRY = add("symmetry", STORAGE, Values.among(SymmetryRule.class))
            .flag(
                    "--symmetry",
                    ONE,
                    "RULE",
                    "When one triangle may stand for the matrix: if it is symmetric to rounding, or exact.")
            .byDefault("rounding")
            .named(UNLESS_DEFAULT, "symmetry=", "symmetry")
            .appliesOnlyWith(Feature.ONE_TRIANGLE);

    public static final Option<ValueRule> VALUES = add("values", STORAGE, Values.among(ValueRule.class))
            .flag(
                    "--values",
                    ONE,
                    "RULE",
                    "fixed, or changing if a solver will set new ones, so that no encoding may depend on them.")
            .byDefault("fixed")
            .named(UNLESS_DEFAULT, "values=", "values")
            .appliesOnlyWith(Feature.OWN_KERNEL);

    public static final Option<Boolean> END_TO_END = add("endToEnd", WORK, Values.YES_OR_NO)
            .toggle("--end-to-end", "Time y = A*x as a caller gets it, with the permuting of x and y.")
            .named(UNLESS_DEFAULT, "endToEnd=", "endToEnd")
            .passedAs(KernelOptions.END_TO_END);

    public static final Option<Boolean> TRANSPOSE = add("transpose", WORK, Values.YES_OR_NO)
            .toggle("--transpose", "Multiply by the transpose, which is made first.")
            .named(UNLESS_DEFAULT, "transpose=", "transpose");
    public static final Option<Boolean> COLD = add("cold", WORK, Values.YES_OR_NO)
            .toggle("--cold", "Evict the matrix and vectors from the caches before each product, outside the clock.")
            .named(UNLESS_DEFAULT, "cold=", "cold")
            .about(Option.Topic.HOW);
    public static final Option<Integer> RANKS =
            add("ranks", STORAGE, Values.upTo(Integer.MAX_VALUE)).named(ALWAYS, "ranks=", "ranks");
    public static final Option<Boolean> OVERLAP =
            add("overlap", STORAGE, Values.YES_OR_NO).byDefault("true").named(UNLESS_DEFAULT, "overlap=", "overlap");
    public static final Option<Boolean> IS_BASELINE = add("baseline", KERNEL, Values.YES_OR_NO);

    public static final Option<Boolean> RANDOM_VALUES = add("randomValues", RUN, Values.YES_OR_NO)
            .toggle(
                    "--random-values",
                    "Replace the values by random ones, so that no format gains from constants. A symmetric matrix stays so.")
            .repeated();
    public static final Option<Path> PLUGIN_FILES = add("pluginFiles", RUN, Values.PATH)
            .flag(
                    "--plugin",
                    REPEATED,
                    "FILE",
                    "Also measure a kernel of your own, in C, C++, CUDA, HIP, OpenCL C or a shared library. Repeatable.")
            .about(Option.Topic.AGAINST);
    public static final Option<Double> PLUGIN_TIMEOUT = add("pluginTimeout", RUN, Values.POSITIVE)
            .flag(
                    "--plugin-timeout",
                    ONE,
                    "SECONDS",
                    "When a call of a plug-in counts as hung. Default: 20, and 2 more for each million entries.")
            .about(Option.Topic.AGAINST);
    public static final Option<Double> BUDGET = add("budget", RUN, Values.POSITIVE)
            .flag(
                    "--budget",
                    ONE,
                    "SECONDS",
                    "For the search and the winner's measurement; loading and baselines come on top.")
            .onlyFor(TUNE)
            .byDefault("20");

    public static final Option<Double> MIN_TIME = add("minTimeSeconds", METHOD, Values.POSITIVE)
            .flag("--min-time", ONE, "SECONDS", "Timed seconds for each configuration.")
            .byDefault("1");
    public static final Option<AlphaMode> ALPHA = add("alphaMode", METHOD, Values.among(AlphaMode.class))
            .flag("--alpha", ONE, "MODE", "Where alpha comes from: " + Words.list(List.of(AlphaMode.values())) + ".")
            .byDefault(Option.AUTO);
    public static final Option<Caches> CACHE_SIZE = add("cacheSize", RUN, Values.CACHES)
            .flag(
                    "--cache-size",
                    ONE,
                    "SIZE",
                    "The last-level cache for the model, such as 32M, or 12x32M for twelve caches. Default: measured.");
    static final Option<Long> CACHE_BYTES = add("cacheBytes", METHOD, Values.BYTES);
    static final Option<Integer> CACHE_COUNT = add("caches", METHOD, Values.upTo(Integer.MAX_VALUE));
    public static final Option<Double> BANDWIDTH = add("bandwidthGBs", METHOD, Values.POSITIVE)
            .flag("--bandwidth", ONE, "GB/s", "The memory bandwidth for the roofline. Default: measured.");
    public static final Option<String> X = add("x", METHOD, Values.TEXT)
            .flag(
                    "--x",
                    ONE,
                    "FILE",
                    "x as a Matrix Market array or a column of numbers. Default: x[j] = 1 + (j mod 16)/16.")
            .repeated();
    public static final Option<String> BASELINES = add("baselines", METHOD, Values.NAMES_OR_FILES)
            .flag("--baseline", LIST, "LIST", "Time against these, interleaved: a format, a plug-in's file, or")
            .repeated()
            .about(Option.Topic.AGAINST);
    public static final Option<Boolean> PROBE_X = add("probeX", METHOD, Values.YES_OR_NO)
            .toggle("--probe-x", "Also time each kernel on columns that stay in cache, to see what x costs.");
    public static final Option<Integer> FORKS = add(
                    "processes", METHOD, Values.wholeNumber(count -> count >= 1 && count <= 100, "1 to 100"))
            .flag(
                    "--forks",
                    ONE,
                    "N",
                    "Measure in N processes in turn, so that compare knows their spread. Default: 1.")
            .onlyFor(BENCH);
    public static final Option<Boolean> REFRESH =
            add("refresh", RUN, Values.YES_OR_NO).toggle("--refresh", "Measure bandwidth, cache and the gather again.");

    public static final Option<Path> Y_OUT = add("yOut", RUN, Values.PATH)
            .flag("--y-out", ONE, "FILE", "Write y = A*x from the first measured kernel, in the file's row order.")
            .about(Option.Topic.WHERE);
    public static final Option<Path> LOOPS_OUT = add("loopsOut", LOCAL, Values.PATH)
            .flag("--loops-out", ONE, "FOLDER", "Write each loop that is measured there, as C or OpenCL C.");
    public static final Option<Path> EXPORT = add("export", LOCAL, Values.PATH)
            .flag(
                    "--export",
                    ONE,
                    "FOLDER",
                    "Write the kernel there as C with its data, for your own solver. Implies --end-to-end and --backend native.");

    public static final Option<Path> OUTPUTS = add("outputs", LOCAL, Values.PATH)
            .flag(
                    "--output",
                    REPEATED,
                    "FILE",
                    "A .json, .csv or .html file, in place of standard output. Repeatable.");
    public static final Option<Boolean> RESUME = add("resume", RUN, Values.YES_OR_NO)
            .toggle("--resume", "Keep what the .json output holds, and measure only the rest.")
            .about(Option.Topic.WHERE)
            .onlyFor(BENCH);
    public static final Option<Boolean> MPI = add("mpi", RUN, Values.YES_OR_NO)
            .toggle("--mpi", "Split the rows among the ranks that mpiexec or srun started.")
            .onlyFor(BENCH);
    public static final Option<Boolean> NO_OVERLAP = add("noOverlap", RUN, Values.YES_OR_NO)
            .toggle("--no-overlap", "With --mpi: wait for the exchange of x before the local part, for comparison.")
            .onlyFor(BENCH);

    public static final List<Option<?>> ALL = List.copyOf(TABLE);

    /** Those that make up a configuration. */
    public static final List<Option<?>> OF_RECORD = withRole(WORK, STORAGE, KERNEL);

    /** The first changes most slowly in a sweep, so that each layout is converted once. */
    static final List<Option<?>> IN_SWEEP_ORDER = Stream.concat(
                    Stream.of(FORMAT, C, SIGMA, BACKEND, PRECISION, VECTORS, VARIANT), OF_RECORD.stream())
            .distinct()
            .toList();

    private Options() {}

    private static <T> Option<T> add(String key, Option.Role role, Values<T> values) {
        Option<T> option = new Option<>(key, role, values);
        TABLE.add(option);
        return option;
    }

    private static <T> void addChoice(Choices.Key<T> choice) {
        add(choice.name(), KERNEL, Values.of(choice))
                .automatic(null)
                .named(UNLESS_DEFAULT, choice.name() + "=", choice.name())
                .appliesOnlyWith(choice.equals(Choices.TRIANGLE) ? Feature.SYMMETRIC_MODE : Feature.LOOP_FORMS)
                .chosenAs(choice);
    }

    public static List<Option<?>> withRole(Option.Role... roles) {
        return ALL.stream()
                .filter(option -> List.of(roles).contains(option.role()))
                .toList();
    }
}
