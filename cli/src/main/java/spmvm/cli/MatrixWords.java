package spmvm.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Stack;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Takes the words after {@code --matrix}, as a shell's glob gives them, and stops at any option, even a mistyped one. */
final class MatrixWords implements CommandLine.IParameterConsumer {
    @Override
    @SuppressWarnings("JdkObsolete") // picocli's choice.
    public void consumeParameters(Stack<String> words, ArgSpec option, CommandSpec command) {
        List<String> earlier = option.getValue();
        List<String> matrices = earlier == null ? new ArrayList<>() : new ArrayList<>(earlier);
        int before = matrices.size();
        while (!words.isEmpty() && (words.peek().equals("-") || !words.peek().startsWith("-"))) {
            matrices.add(words.pop());
        }
        if (matrices.size() == before) {
            throw new ParameterException(
                    command.commandLine(), "--matrix needs a value; write a file that begins with - as ./-name");
        }
        option.setValue(matrices);
    }
}
