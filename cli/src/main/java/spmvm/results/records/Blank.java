package spmvm.results.records;

import java.lang.reflect.RecordComponent;
import java.util.stream.Stream;

/** Makes the parts of a record in which nothing is known. */
final class Blank {
    private Blank() {}

    static <T extends Record> T of(Class<T> type) {
        Class<?>[] components = Stream.of(type.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new);
        try {
            return type.getDeclaredConstructor(components).newInstance(new Object[components.length]);
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
