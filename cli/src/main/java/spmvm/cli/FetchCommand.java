package spmvm.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.input.collection.SuiteSparse;
import spmvm.input.sources.Exclusions;
import spmvm.machine.io.ExitStatus;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;

@Command(
        name = "fetch",
        description = "Download matrices from the SuiteSparse collection into the cache.",
        footer = {
            "  spmvm fetch RM07R Williams/cant",
            "  spmvm fetch Williams/ --list",
            "  spmvm fetch rows=1e5..1e6,nnz=..20M"
        })
final class FetchCommand extends Subcommand {
    /** The path is null under {@code --list}. */
    record Fetched(String name, @Nullable String path) {}

    record Listing(List<Fetched> matrices) {}

    @Parameters(
            paramLabel = "[GROUP/]NAME",
            description = "A matrix, a GROUP/, or ranges as in GROUP:rows=A..B,nnz=A..B.")
    List<String> names = new ArrayList<>();

    @Option(
            names = {"-m", "--matrix"},
            order = 1,
            paramLabel = "[GROUP/]NAME",
            description = "The same, as bench takes it.")
    List<String> matrices = new ArrayList<>();

    @Option(names = "--list", order = 2, description = "Only name the matrices, and say their count and size.")
    boolean list;

    @Option(names = "--exclude", order = 3, paramLabel = "GLOB", description = Exclusions.HELP)
    List<String> excluded = new ArrayList<>();

    @Override
    int run(Terminal terminal) {
        List<String> wanted = Stream.concat(names.stream(), matrices.stream())
                .map(name -> name.replaceFirst("^" + SuiteSparse.PREFIX, ""))
                .toList();
        if (wanted.isEmpty()) {
            throw new UsageException("name a matrix to fetch, such as RM07R");
        }
        SuiteSparse collection = SuiteSparse.fromEnvironment(terminal);
        List<Fetched> fetched = new ArrayList<>();
        List<String> selected = new ArrayList<>();
        int selecting = forEach(
                wanted,
                terminal,
                text -> selected.addAll(collection.select(text, Exclusions.of(excluded)::excludes, terminal)));
        int status = forEach(
                selected,
                terminal,
                name -> fetched.add(new Fetched(
                        name,
                        list ? null : collection.fetch(name).toAbsolutePath().toString())));
        out().print(Json.pretty(new Listing(fetched)));
        return selecting == ExitStatus.DONE ? status : selecting;
    }
}
