package spmvm.machine.host;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import spmvm.cpu.jit.AccessCosts;
import spmvm.cpu.jit.AccessProbe;
import spmvm.cpu.jit.StyleChooser;
import spmvm.cpu.loop.LoopCompiler;
import spmvm.machine.io.Terminal;
import spmvm.matrix.Precision;
import spmvm.support.SystemFiles;

/** What it costs to read x on this processor with a compiler: from the user's cache if it has that, else measured. */
public final class CachedAccessCosts implements AccessCosts.Source {
    private static final int VERSION = 1;

    private final LoopCompiler compiler;
    private final FigureCache files;
    private final MachineInfo machine;
    private final boolean refresh;
    private final Map<String, AccessCosts> known = new HashMap<>();

    public static StyleChooser stylesFor(
            LoopCompiler compiler, MachineInfo machine, boolean refresh, Terminal terminal) {
        return new StyleChooser(new CachedAccessCosts(compiler, machine, refresh, terminal), compiler);
    }

    private CachedAccessCosts(LoopCompiler compiler, MachineInfo machine, boolean refresh, Terminal terminal) {
        this.compiler = compiler;
        files = new FigureCache("access", terminal);
        this.machine = machine;
        this.refresh = refresh;
    }

    /** The key has the microcode, since an update of it can slow the gather down, and the flags that choose instructions. */
    @Override
    public AccessCosts of(Precision precision, int bits) {
        String microcode = SystemFiles.read(Path.of("/sys/devices/system/cpu/cpu0/microcode/version"))
                .orElse("unknown");
        List<String> flags = machine.jvmFlags().stream()
                .filter(flag -> flag.matches("-XX:.*(AVX|SVE|FMA|Intrinsic|TrivialSize).*"))
                .toList();
        String key = machine.cpu() + ", microcode " + microcode + ", "
                + compiler.codePath().orElse(machine.java() + " " + flags) + ": " + precision + " in " + bits + " of "
                + machine.vectorBits() + " bits";
        return known.computeIfAbsent(
                key,
                _ -> load(key).orElseGet(() -> {
                    AccessCosts measured = AccessProbe.costs(compiler, precision, bits);
                    if (measured.areSound()) {
                        files.save(key, VERSION, measured);
                    }
                    return measured;
                }));
    }

    private Optional<AccessCosts> load(String key) {
        return files.load(key, AccessCosts.class)
                .filter(cached -> !refresh && cached.version() == VERSION)
                .map(FigureCache.Cached::figures)
                .filter(AccessCosts::areSound);
    }
}
