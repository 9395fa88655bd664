package spmvm.input;

import java.util.List;

/**
 * A key of {@code --read}.
 *
 * @param values what help shows of its values
 * @param pattern the regular expression that they match
 */
public record ReadKey(String name, String values, String pattern, String help) {
    public static ReadKey ofChoices(String name, List<String> choices, String help) {
        return new ReadKey(name, String.join("|", choices), String.join("|", choices), help);
    }

    public static ReadKey ofSwitch(String name, String help) {
        return new ReadKey(name, "yes|no", "yes|no|true|false", help);
    }

    /** The option that sets this key, for messages. */
    public String set(Object value) {
        return "--read " + name + "=" + value;
    }
}
