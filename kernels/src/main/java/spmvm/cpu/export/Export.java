package spmvm.cpu.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import spmvm.cpu.c.CWriter;
import spmvm.cpu.loop.Routine;
import spmvm.cpu.product.Blueprint;
import spmvm.cpu.product.CpuKernel;
import spmvm.kernel.Kernel;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/** A kernel as a header, one C file and its data. It reads the kernel's arrays, so the kernel must stay open. */
public final class Export {
    /** In the order in which they must be written. */
    public static final List<String> FILES = List.of("matrix.bin", "spmvm.c", "spmvm.h");

    private final Blueprint blueprint;
    private final PlanTables plan;
    private final DataFile data;
    private final String about;

    /**
     * Throws {@link UnavailableException} for a kernel that cannot be exported.
     *
     * @param matrix in the numbering of the vectors that the kernel takes
     * @param origin lines that tell a reader which matrix this is, and how the kernel was found
     */
    public Export(Kernel kernel, CrsMatrix matrix, List<String> origin) {
        if (!(kernel instanceof CpuKernel cpu)) {
            throw new UnavailableException("only spmvm's own kernels for the CPU can be exported");
        }
        blueprint = cpu.blueprint(matrix);
        plan = new PlanTables(blueprint.plan());
        data = new DataFile(blueprint, plan, matrix);
        int threads = blueprint.shares().size();
        List<String> own = List.of(
                "It has " + matrix.rows() + " rows, " + matrix.cols() + " columns and " + matrix.nnz()
                        + " entries, whose values " + (blueprint.valueMap().isPresent() ? "may change." : "are fixed."),
                "The kernel is " + kernel.name() + ".",
                "It is right on any number of threads, and fastest on " + threads + ". It uses no more than that.");
        about = Lists.concat(origin, own).stream().map(Export::comment).collect(Collectors.joining("\n"));
    }

    /** A user's text must not end the comment, or continue it on the next line, with or without a trigraph. */
    private static String comment(String text) {
        return "// " + text.replaceAll("[\\p{C}\\\\]|\\?(?=\\?)", "_");
    }

    /** Writes one of the {@link #FILES} to a path. */
    public void write(String name, Path file) throws IOException {
        if (name.equals(FILES.getFirst())) {
            data.writeTo(file);
            return;
        }
        CWriter loops = new CWriter(blueprint.precision());
        StringJoiner cases = new StringJoiner("\n");
        for (int number = 0; number < plan.routines.size(); number++) {
            Routine routine = plan.routines.get(number);
            String function = routine.name() + "_" + number;
            // Apart from each other, the loops compile to the code that was timed.
            loops.write("__attribute__((noinline)) ", function, routine);
            String call = loops.call(
                    function, routine, i -> "ARGUMENT(" + i + ")", "\n                ", "call->from, call->to");
            cases.add("    case " + number + ":\n        " + call + "\n        break;");
        }
        String text = Pattern.compile("@([A-Z]+)@")
                .matcher(template(name))
                .replaceAll(found -> Matcher.quoteReplacement(
                        switch (found.group(1)) {
                            case "ABOUT" -> about;
                            case "REAL" -> blueprint.precision().cType();
                            case "FACTS" -> data.facts();
                            case "LOOPS" -> loops.text().strip();
                            case "CASES" -> cases.toString();
                            default ->
                                throw new IllegalStateException(name + " has the unknown place " + found.group());
                        }));
        Files.writeString(file, text);
    }

    private static String template(String name) throws IOException {
        try (InputStream resource = requireNonNull(Export.class.getResourceAsStream(name), name)) {
            return new String(resource.readAllBytes(), UTF_8);
        }
    }
}
