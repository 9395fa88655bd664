package spmvm.machine.host;

import java.util.Objects;

/** The program that wrote a file. */
public record ToolInfo(String name, String version) {
    public static final ToolInfo CURRENT = new ToolInfo(
            "spmvm", Objects.requireNonNullElse(ToolInfo.class.getPackage().getImplementationVersion(), "unpackaged"));
}
