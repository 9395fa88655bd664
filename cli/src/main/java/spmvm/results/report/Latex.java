package spmvm.results.report;

import java.text.Normalizer;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import spmvm.input.option.Options;
import spmvm.machine.io.Text;
import spmvm.results.records.Result;
import spmvm.support.Lists;

/**
 * Turns text into LaTeX.
 *
 * @param pluginNames for a plug-in's file, the name that it gives itself
 */
record Latex(Map<String, String> pluginNames) {
    private static final Pattern GREEK = Pattern.compile("(?<![^ (-])(alpha|beta|sigma|zeta)(?![^ =,)])");

    static Latex of(List<Result> results) {
        Map<String, String> names = new LinkedHashMap<>();
        Lists.groupedBy(
                        results.stream()
                                .filter(result ->
                                        result.isOk() && result.settings().has(Options.PLUGIN))
                                .toList(),
                        result -> result.settings().getOrDefault(Options.PLUGIN))
                .forEach((file, records) -> {
                    List<String> own = records.stream()
                            .map(result -> String.valueOf(result.outcome().kernel()))
                            .distinct()
                            .toList();
                    if (own.size() == 1 && !own.getFirst().contains(file)) {
                        names.put(file, own.getFirst());
                    }
                });
        // Two files that give themselves one name are still told apart.
        List<String> all = List.copyOf(names.values());
        names.values().removeIf(name -> Collections.frequency(all, name) > 1);
        return new Latex(names);
    }

    /** For our own words, such as headings and labels. The Greek letters that they spell out are set as such. */
    String words(String plain) {
        String named = plain;
        for (Map.Entry<String, String> plugin : pluginNames.entrySet()) {
            named = named.replaceAll(
                    "(?<![^ ])" + Pattern.quote(plugin.getKey()) + "(?![^ ;.])",
                    Matcher.quoteReplacement(plugin.getValue()));
        }
        return GREEK.matcher(text(named)).replaceAll("\\$\\\\$1\\$");
    }

    /** Any text as itself. A character that pdflatex's default fonts lack is written as its number. */
    static String text(String plain) {
        return Text.printable(plain)
                .codePoints()
                .mapToObj(character -> switch (character) {
                    case '#', '$', '%', '&', '_', '{', '}' -> "\\" + Character.toString(character);
                    case '\\', '^', '~', '<', '>', '|', '"' -> "\\texttt{\\symbol{" + character + "}}";
                    case '[', ']', '*', '`' -> "{" + Character.toString(character) + "}";
                    case '\n' -> " ";
                    default ->
                        character < 0x7F
                                        || Normalizer.normalize(Character.toString(character), Normalizer.Form.NFD)
                                                .matches("[A-Za-z][\\u0300-\\u0303\\u0308]|[ßøØæÆçÇåÅ]")
                                ? Character.toString(character)
                                : Text.format("U+%04X", character);
                })
                .collect(Collectors.joining())
                .replace("--", "-{}-");
    }
}
