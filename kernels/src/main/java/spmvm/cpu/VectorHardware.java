package spmvm.cpu;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;
import spmvm.kernel.Variant;
import spmvm.support.UnavailableException;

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

    /** The vector width of a CPU variant. Tests set {@code spmvm.emulateVectors} to run widths that the hardware lacks. */
    int bitsFor(Variant variant) {
        int wanted = switch (variant) {
            case AUTO -> bits;
            case SCALAR -> 0;
            case VECTOR128 -> 128;
            case VECTOR256 -> 256;
            case VECTOR512 -> 512;
            case ROW, CHUNK -> throw new UnavailableException("the " + variant + " kernel is for OpenCL");
        };
        if (wanted > bits && !Boolean.getBoolean("spmvm.emulateVectors")) {
            throw new UnavailableException(
                    "no " + wanted + "-bit vectors: " + obstacle.orElse("the widest here have " + bits + " bits"));
        }
        return wanted;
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
