package spmvm.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import spmvm.input.collection.SuiteSparse;
import spmvm.io.Terminal;
import spmvm.io.UsageException;
import spmvm.json.Json;

@Command(
        name = "fetch",
        description = "Download matrices from the SuiteSparse collection into the cache.",
        footer = "  spmvm fetch RM07R Williams/cant")
final class FetchCommand extends Subcommand {
    record Fetched(String name, String path) {}

    record Listing(List<Fetched> matrices) {}

    @Parameters(paramLabel = "[GROUP/]NAME", description = "The matrices.")
    List<String> names = new ArrayList<>();

    @Option(
            names = {"-m", "--matrix"},
            order = 1,
            paramLabel = "[GROUP/]NAME",
            description = "The same, as bench takes it.")
    List<String> matrices = new ArrayList<>();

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
        int status = forEach(
                wanted,
                terminal,
                name -> fetched.add(new Fetched(
                        name, collection.fetch(name).toAbsolutePath().toString())));
        out().print(Json.pretty(new Listing(fetched)));
        return status;
    }
}
