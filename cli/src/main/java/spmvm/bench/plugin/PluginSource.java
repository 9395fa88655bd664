package spmvm.bench.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import spmvm.cpu.c.LibraryFolder;
import spmvm.support.Lists;

/**
 * The text of a plug-in, with the headers beside it in place. An OpenCL driver would look for them only in the current
 * folder.
 */
final class PluginSource {
    private static final Pattern INCLUDE = Pattern.compile("\\s*#\\s*include\\s*[\"<]([^\">\\x00]+)[\">].*");
    private static final Pattern ONCE = Pattern.compile("(?m)^[ \\t]*#[ \\t]*pragma[ \\t]+once\\b");

    private PluginSource() {}

    static String of(Path file) {
        return expand(file, String.valueOf(file.getFileName()), List.of());
    }

    private static String expand(Path file, String name, List<Path> including) {
        Path own = file.toAbsolutePath().normalize();
        // A compiler would stumble over a byte-order mark behind our definitions.
        String text = new String(Plugin.read(file), UTF_8).replace("\uFEFF", "");
        String[] lines = ONCE.matcher(text).replaceAll("").split("\n", -1);
        for (int line = 0; line < lines.length; line++) {
            Matcher include = INCLUDE.matcher(lines[line].stripTrailing());
            if (!include.matches()) {
                continue;
            }
            String header = include.group(1);
            Path found = Stream.of(own.resolveSibling(header), Path.of(header))
                    .filter(Files::isRegularFile)
                    .findFirst()
                    .orElse(null);
            if (found != null) {
                List<Path> chain = Lists.concat(including, List.of(own));
                String body = chain.contains(found.toAbsolutePath().normalize()) ? "" : expand(found, header, chain);
                lines[line] = lineMarker(1, header) + body + "\n"
                        + lineMarker(line + 2, name).stripTrailing();
            }
        }
        String whole = String.join("\n", lines);
        String guard = "SPMVM_ONCE_" + LibraryFolder.digest(text.getBytes(UTF_8));
        return ONCE.matcher(text).find()
                ? "#ifndef " + guard + "\n#define " + guard + "\n" + lineMarker(1, name) + whole + "\n#endif"
                : whole;
    }

    private static String lineMarker(int line, String name) {
        return "#line " + line + " \"" + name.replaceAll("[\"\\\\\\p{Cc}]", "_") + "\"\n";
    }
}
