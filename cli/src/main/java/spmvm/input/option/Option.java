package spmvm.input.option;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import spmvm.kernel.Choices;
import spmvm.kernel.KernelOptions;
import spmvm.machine.io.UsageException;

/** One row of the table in {@link Options}. The methods that return the option itself are for that table alone. */
public final class Option<T> {
    /** What an option says. The first three make up a configuration, and are fields of its record. */
    public enum Role {
        /** Which product is computed. Only records of the same work compete. */
        WORK,
        /** How the matrix is stored and distributed. */
        STORAGE,
        /** What multiplies it. MPI's ranks may differ in these. */
        KERNEL,
        /** How it is measured. These stand in the record's {@code method}, which {@code --resume} compares. */
        METHOD,
        /** What else all ranks must agree on. */
        RUN,
        /** What one process has for itself. */
        LOCAL
    }

    /** What follows the flag. */
    public enum Arity {
        NONE,
        ONE,
        LIST,
        REPEATED
    }

    /** When a label names the option. What labels name is also what tells one configuration from another. */
    public enum Mention {
        ALWAYS,
        UNLESS_DEFAULT,
        NEVER
    }

    /** A flag on the command line, with the placeholder that stands for its value in the help. */
    public record Flag(String name, Arity arity, String placeholder, String help) {}

    /** The groups of the help, in its order. */
    public enum Topic {
        WHAT("What to measure"),
        AGAINST("Against what"),
        WHERE("Where to write"),
        HOW("How to measure"),
        KERNEL("Details of the kernels");
        public final String heading;

        Topic(String heading) {
            this.heading = heading;
        }
    }

    public enum Command {
        BENCH,
        TUNE
    }

    /** The word that leaves an option to a rule or a trial. */
    public static final String AUTO = "auto";

    public static final String ALL = "all";

    private final String key;
    private final Role role;
    private final Values<T> values;
    private @Nullable Flag flag;
    private Set<Command> commands = EnumSet.allOf(Command.class);
    private String byDefault = "";
    private Mention mention = Mention.NEVER;
    private String prefix = "";
    private String column;
    private Topic topic;
    private @Nullable Feature scope;
    private @Nullable Feature effect;
    private @Nullable String requirement;
    private boolean isAutomatic;
    private @Nullable String autoKey;
    private Choices.@Nullable Key<T> choice;
    private boolean isRepeated;
    private List<T> tunedValues = List.of();
    private BiFunction<KernelOptions, T, KernelOptions> toKernel = (options, _) -> options;

    Option(String key, Role role, Values<T> values) {
        this.key = key;
        this.role = role;
        this.values = values;
        column = key;
        topic = switch (role) {
            case WORK, STORAGE -> Topic.WHAT;
            case KERNEL -> Topic.KERNEL;
            case METHOD, RUN -> Topic.HOW;
            case LOCAL -> Topic.WHERE;
        };
    }

    /** The help lists it under another heading than that of its role. */
    Option<T> about(Topic other) {
        topic = other;
        return this;
    }

    public Topic topic() {
        return topic;
    }

    Option<T> flag(String name, Arity arity, String placeholder, String help) {
        flag = new Flag(name, arity, placeholder, help);
        return this;
    }

    /** A flag whose listed values are each measured. */
    Option<T> swept(String name, String help) {
        return flag(name, Arity.LIST, "LIST", help);
    }

    /** A flag without a value. */
    Option<T> toggle(String name, String help) {
        return flag(name, Arity.NONE, "", help).byDefault("false");
    }

    Option<T> onlyFor(Command command) {
        commands = EnumSet.of(command);
        return this;
    }

    /** The default, as it would be typed. */
    Option<T> byDefault(String word) {
        byDefault = word;
        return this;
    }

    /** Labels name it with {@code before} in front of its value, and tables under the heading. */
    Option<T> named(Mention when, String before, String heading) {
        mention = when;
        prefix = before;
        column = heading;
        return this;
    }

    /** Without the feature the option does not apply, and its field is null. */
    Option<T> appliesOnlyWith(Feature feature) {
        scope = feature;
        return this;
    }

    /** Without the feature the option has no effect, and its field has the default. */
    Option<T> takesEffectWith(Feature feature) {
        effect = feature;
        return this;
    }

    /** It is a usage error to give the option in a run where it applies nowhere. The error names what is needed. */
    Option<T> needs(String what) {
        requirement = what;
        return this;
    }

    /** Its default is {@link #AUTO}. A field of the name, if there is one, says whether that was asked for. */
    Option<T> automatic(@Nullable String field) {
        isAutomatic = true;
        autoKey = field;
        return byDefault(AUTO);
    }

    /** A trial chooses it unless it is given, and {@code --choose} takes it. */
    Option<T> chosenAs(Choices.Key<T> trial) {
        choice = trial;
        toKernel = (options, value) ->
                options.with(KernelOptions.CHOICES, options.choices().with(trial, value));
        return this;
    }

    Option<T> passedAs(KernelOptions.Key<T> kernelKey) {
        toKernel = (options, value) -> options.with(kernelKey, value);
        return this;
    }

    /** The command that repeats a tuner's winner needs it, though it is no part of a configuration. */
    Option<T> repeated() {
        isRepeated = true;
        return this;
    }

    /** The tuner tries these values. */
    Option<T> tunedOver(List<T> candidates) {
        tunedValues = candidates;
        return this;
    }

    public String key() {
        return key;
    }

    public Role role() {
        return role;
    }

    public Values<T> values() {
        return values;
    }

    public Optional<Flag> flag() {
        return Optional.ofNullable(flag);
    }

    public boolean belongsTo(Command command) {
        return flag != null && commands.contains(command);
    }

    /** Empty if there is no default. */
    public String byDefault() {
        return byDefault;
    }

    public Mention mention() {
        return mention;
    }

    String label(Object value) {
        return prefix + value;
    }

    public String column() {
        return column;
    }

    public boolean appliesWith(Set<Feature> features) {
        return scope == null || features.contains(scope);
    }

    public boolean hasEffectWith(Set<Feature> features) {
        return appliesWith(features) && (effect == null || features.contains(effect));
    }

    public Optional<String> requirement() {
        return Optional.ofNullable(requirement);
    }

    public boolean isAutomatic() {
        return isAutomatic;
    }

    public Optional<String> autoKey() {
        return Optional.ofNullable(autoKey);
    }

    public Optional<Choices.Key<T>> choice() {
        return Optional.ofNullable(choice);
    }

    /** Whether {@code --choose} is the only way to give it. Its value then stands only in the record's {@code choices}. */
    public boolean isOnlyAChoice() {
        return choice != null && flag == null;
    }

    public boolean isRepeated() {
        return isRepeated;
    }

    public List<T> tunedValues() {
        return tunedValues;
    }

    KernelOptions applyTo(KernelOptions options, Settings settings) {
        T value = settings.get(this);
        return value == null ? options : toKernel.apply(options, value);
    }

    /** Throws {@link UsageException} for a word that is no value. */
    public List<T> parse(List<String> words, Values.Extent extent) {
        if (words.isEmpty()) {
            throw new UsageException(this + " is empty");
        }
        try {
            return values.parser().parse(toString(), words, extent);
        } catch (UsageException refusal) {
            throw isAutomatic && flag != null
                    ? new UsageException(refusal.getMessage() + "; it may also be " + AUTO)
                    : refusal;
        }
    }

    /** The value of a single word that does not depend on the matrix. */
    public T parse(String word) {
        return parse(
                        List.of(word),
                        new Values.Extent(
                                Integer.MAX_VALUE, Runtime.getRuntime().availableProcessors()))
                .getFirst();
    }

    /** The option as a user gives it. */
    @Override
    public String toString() {
        return flag != null ? flag.name() : choice != null ? "--choose " + key : key;
    }
}
