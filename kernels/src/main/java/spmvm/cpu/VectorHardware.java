package spmvm.cpu;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/**
 * What the JVM can do with vectors here.
 *
 * @param bits the widest vectors for which gathers compile to machine instructions, or 0
 * @param obstacle why that is 0, and what to do about it
 */
public record VectorHardware(int bits, Optional<String> obstacle) {
    public static VectorHardware detect() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty() && !isVectorModuleLoaded()) {
            return none("the Vector API module is missing; start Java with --add-modules jdk.incubator.vector");
        }
        boolean tieredWithoutC2 = flag("TieredCompilation").equals("true")
                && !flag("TieredStopAtLevel").equals("4");
        if (!flag("UseCompiler").equals("true")
                || tieredWithoutC2
                || flag("CompilationMode").equals("quick-only")
                || flag("MaxVectorSize").isEmpty()) {
            return none(
                    "the optimising JIT compiler is off, so all figures are far too low; use a HotSpot JDK without -Xint or -XX:TieredStopAtLevel");
        }
        boolean gathers = flag("UseAVX").matches("[2-9]")
                || flag("UseSVE").matches("[1-9]")
                || flag("UseRVV").equals("true");
        int bits = Math.min(512, Byte.SIZE * Integer.parseInt(flag("MaxVectorSize")));
        return gathers && bits >= 128
                ? new VectorHardware(bits, Optional.empty())
                : none("this CPU or JVM has no vector gather, which takes AVX2 or SVE");
    }

    private static VectorHardware none(String obstacle) {
        return new VectorHardware(0, Optional.of(obstacle));
    }

    /** A module that was loaded after start-up is not in the boot layer. */
    private static boolean isVectorModuleLoaded() {
        try {
            return Class.forName("jdk.incubator.vector.VectorShape", false, VectorHardware.class.getClassLoader())
                    .isEnum();
        } catch (ClassNotFoundException missing) {
            return false;
        }
    }

    private static String flag(String name) {
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return vm == null ? "" : vm.getVMOption(name).getValue();
        } catch (IllegalArgumentException unknownToThisVm) {
            return "";
        }
    }
}
