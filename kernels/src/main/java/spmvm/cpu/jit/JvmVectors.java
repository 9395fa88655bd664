package spmvm.cpu.jit;

import java.util.Optional;
import spmvm.cpu.loop.LoopStyle;
import spmvm.kernel.Variant;
import spmvm.support.JvmFlags;
import spmvm.support.UnavailableException;

/**
 * What this JVM compiles to vector instructions on this processor.
 *
 * @param bits the widest vectors, or 0
 * @param fma whether multiplying and adding is one instruction; Java's substitute for it is extremely slow
 * @param obstacle why there are no vectors, and what to do about it
 */
public record JvmVectors(int bits, boolean gather, boolean fma, Optional<String> obstacle) {
    private static final int NARROWEST_BITS = LoopStyle.NARROWEST_BITS;
    public static final JvmVectors HERE = detect();

    /** Tests set this to run, slowly, the widths and gathers that the hardware lacks. */
    public static final boolean EMULATED = Boolean.getBoolean("spmvm.emulateVectors");

    private static JvmVectors detect() {
        if (!isVectorModuleLoaded()) {
            return none("the Vector API module is missing; start Java with --add-modules jdk.incubator.vector");
        }
        if (!hasOptimisingCompiler()) {
            return none(
                    "the optimising JIT compiler is off, so all figures are far too low; use a HotSpot JDK without -Xint or -XX:TieredStopAtLevel");
        }
        // The first AVX has wide arithmetic, but no wide operations on the integers that masks are made of.
        int bits = Math.min(
                flag("UseAVX").equals("1") ? NARROWEST_BITS : 512, Byte.SIZE * Integer.parseInt(flag("MaxVectorSize")));
        if (bits < NARROWEST_BITS || flag("UseSSE").matches("[0-3]")) {
            return none("this CPU or JVM has no vectors of 128 bits, which take SSE4 or NEON");
        }
        boolean gather = flag("UseAVX").matches("[2-9]")
                || flag("UseSVE").matches("[1-9]")
                || flag("UseRVV").equals("true");
        return new JvmVectors(bits, gather, flag("UseFMA").equals("true"), Optional.empty());
    }

    static boolean hasOptimisingCompiler() {
        boolean tieredWithoutC2 = flag("TieredCompilation").equals("true")
                && !flag("TieredStopAtLevel").equals("4");
        return flag("UseCompiler").equals("true")
                && !tieredWithoutC2
                && !flag("CompilationMode").equals("quick-only")
                && !flag("MaxVectorSize").isEmpty();
    }

    private static JvmVectors none(String obstacle) {
        return new JvmVectors(0, false, false, Optional.of(obstacle));
    }

    /** The vector width of a CPU variant. Throws {@link UnavailableException} if it cannot run here. */
    public int bitsFor(Variant variant) {
        int wanted = switch (variant) {
            case AUTO -> bits;
            case GATHER, LOADS -> Math.max(bits, NARROWEST_BITS);
            case SCALAR -> 0;
            case VECTOR128 -> 128;
            case VECTOR256 -> 256;
            case VECTOR512 -> 512;
            case ROW, CHUNK, SPLIT -> throw new UnavailableException("the " + variant + " kernel is for OpenCL");
        };
        if (wanted > bits && !EMULATED) {
            throw new UnavailableException(
                    "no " + wanted + "-bit vectors: " + obstacle.orElse("the widest here have " + bits + " bits"));
        }
        if (variant == Variant.GATHER && !gather && !EMULATED) {
            throw new UnavailableException(
                    "this CPU has no vector gather, which takes AVX2 or SVE; use --kernel loads");
        }
        return wanted;
    }

    /** Asks for a class, since a module that was loaded after start-up is not in the boot layer. */
    private static boolean isVectorModuleLoaded() {
        try {
            return Class.forName("jdk.incubator.vector.VectorShape", false, JvmVectors.class.getClassLoader())
                    .isEnum();
        } catch (ClassNotFoundException missing) {
            return false;
        }
    }

    private static String flag(String name) {
        return JvmFlags.get(name);
    }
}
