package spmvm.cpu;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;

/**
 * Makes fresh copies of loop classes, as hidden classes. A copy has two things that a shared class lacks: constants of
 * its own, since the JIT needs a {@code static final} species to emit vector instructions, and a profile of its own, so
 * that one matrix does not shape the machine code of the next.
 *
 * <p>A loop class has one constructor, and neither lambdas nor nested classes. Only its copies are ever initialised.
 */
final class Loops {
    private Loops() {}

    /** Calls the constructor of a new copy of {@code template}, whose class data are {@code constants}. */
    static <T> T copy(Class<T> type, Class<? extends T> template, Record constants, Object... arguments) {
        try (InputStream bytes = requireNonNull(template.getResourceAsStream(template.getSimpleName() + ".class"))) {
            Class<?> copy = MethodHandles.lookup()
                    .defineHiddenClassWithClassData(bytes.readAllBytes(), constants, true)
                    .lookupClass();
            return type.cast(copy.getDeclaredConstructors()[0].newInstance(arguments));
        } catch (IOException | ReflectiveOperationException failure) {
            throw new IllegalStateException("cannot copy " + template, failure);
        }
    }

    /** A copy's constants; it passes its own lookup. */
    static <T extends Record> T constants(MethodHandles.Lookup copy, Class<T> type) {
        try {
            return requireNonNull(MethodHandles.classData(copy, "_", type), "only copies of a loop class can run");
        } catch (IllegalAccessException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
