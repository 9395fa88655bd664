package spmvm.input.file;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import spmvm.input.MatrixReader;
import spmvm.input.ReadKey;
import spmvm.input.ReadOptions;
import spmvm.input.foreign.BoeingReader;
import spmvm.input.foreign.Matlab4Reader;
import spmvm.input.foreign.MatlabReader;
import spmvm.input.foreign.NpzReader;
import spmvm.input.foreign.OctaveReader;
import spmvm.input.foreign.PetscReader;
import spmvm.input.foreign.SmtxReader;
import spmvm.input.graph.DimacsReader;
import spmvm.input.graph.EdgeListReader;
import spmvm.input.graph.HypreReader;
import spmvm.input.graph.MetisReader;
import spmvm.input.market.MarketReader;
import spmvm.input.option.Words;
import spmvm.input.stream.Streams;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Text;

/** The kinds of file, and what follows from their list: which reader gets a file, the keys, the suffixes and the help. */
public final class Readers {
    /** The first that recognises a file reads it, so those that need the least evidence come last. */
    private static final List<MatrixReader> ALL = List.of(
            new NpzReader(),
            new PetscReader(),
            new MatlabReader(),
            new Matlab4Reader(),
            new MarketReader(),
            new BoeingReader(),
            new SmtxReader(),
            new OctaveReader(),
            new DimacsReader(),
            new HypreReader(),
            new MetisReader(),
            new EdgeListReader());

    static final ReadKey KIND = ReadKey.ofChoices(
            "kind", kinds().map(MatrixReader.Kind::name).toList(), "the kind of file, whatever it looks like");
    private static final String SUFFIXES = kinds().map(MatrixReader.Kind::suffixes)
            .filter(suffixes -> !suffixes.isEmpty())
            .collect(Collectors.joining("|"));

    /** A file's reader, and the stream that it is to read. */
    record Choice(MatrixReader reader, BufferedInputStream in) {}

    private Readers() {}

    private static Stream<MatrixReader.Kind> kinds() {
        return ALL.stream().map(MatrixReader::kind);
    }

    private static Stream<ReadKey> ownKeys() {
        return kinds().flatMap(kind -> kind.keys().stream()).distinct();
    }

    public static ReadOptions options(List<String> settings) {
        return ReadOptions.parse(
                settings, Stream.concat(Stream.of(KIND), ownKeys()).toList());
    }

    public static List<String> help() {
        List<String> lines =
                new ArrayList<>(List.of("%nKinds of file, as --read kind=NAME calls them, with their keys:"));
        kinds().forEach(kind -> {
            String keys = Words.list(kind.keys().stream().map(ReadKey::name).toList());

            lines.add(Text.format("  %-8s %s%s", kind.name(), kind.help(), keys.isEmpty() ? "" : ": " + keys));
        });
        lines.add("%nKeys of --read:");
        ownKeys().forEach(key -> lines.add(Text.format("  %-18s %s", key.name() + "=" + key.values(), key.help())));
        return lines;
    }

    static Choice choose(BufferedInputStream content, String name, ReadOptions options) throws IOException {
        Optional<String> wanted = options.get(KIND);
        Optional<Choice> binary = find(content, name, wanted, true);
        if (binary.isPresent()) {
            return binary.get();
        }
        BufferedInputStream text = Streams.normalise(content);
        ForeignFormats.identify(Streams.head(text)).ifPresent(description -> {
            throw InputException.at(name, 1, description);
        });
        return find(text, name, wanted, false)
                .orElseThrow(() ->
                        new InputException(name + ": this is no known kind of matrix file; --help lists the kinds, and "
                                + KIND.set("NAME") + " tries one"));
    }

    private static Optional<Choice> find(BufferedInputStream in, String name, Optional<String> wanted, boolean binary)
            throws IOException {
        MatrixReader.Head head = new MatrixReader.Head(Streams.head(in), name);
        return ALL.stream()
                .filter(reader -> reader.kind().binary() == binary)
                .filter(reader -> wanted.map(reader.kind().name()::equals).orElseGet(() -> reader.recognises(head)))
                .findFirst()
                .map(reader -> new Choice(reader, in));
    }

    /** Among an archive's members, Matrix Market comes before a matrix's suffix, and that before a matrix's looks. */
    static int rank(String path, String start) {
        MatrixReader.Head head = new MatrixReader.Head(start, path);
        if (head.hasSuffix(MarketReader.SUFFIXES) || MarketReader.beginsWithBanner(start)) {
            return 3;
        }
        if (head.hasSuffix(SUFFIXES)) {
            return 2;
        }
        return !start.isBlank() && ALL.stream().anyMatch(reader -> reader.recognises(head)) ? 1 : 0;
    }

    /** Whether a file's name says that it is a matrix or an archive of one. */
    public static boolean isNamedAsMatrix(String name) {
        return new MatrixReader.Head("", name).hasSuffix(SUFFIXES + "|tar|tgz|zip");
    }

    static String withoutSuffixes(String name) {
        return name.replaceFirst(
                "(?i)(?<=.)(\\.(" + SUFFIXES + "|tar))?(\\.(tgz|" + MatrixReader.Head.COMPRESSIONS + "))?$", "");
    }
}
