package spmvm.support;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** HotSpot's flags. Another JVM has none. */
public final class JvmFlags {

    private JvmFlags() {}

    private static Optional<HotSpotDiagnosticMXBean> having(String name) {
        try {
            return Optional.ofNullable(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class))
                    .filter(vm -> vm.getVMOption(name) != null);
        } catch (IllegalArgumentException unknownToThisVm) {
            return Optional.empty();
        }
    }

    /** A flag's value, or nothing if this JVM has no such flag. */
    public static String get(String name) {
        return having(name).map(vm -> vm.getVMOption(name).getValue()).orElse("");
    }

    static void set(String name, String value) {
        having(name).ifPresent(vm -> vm.setVMOption(name, value));
    }
}
