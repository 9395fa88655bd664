package spmvm.input.option;

import java.util.Locale;
import spmvm.kernel.Operation;
import spmvm.matrix.Precision;

/** The values of {@code --precision}. */
public enum ValueType {
    DOUBLE(Precision.DOUBLE, false, false),
    SINGLE(Precision.SINGLE, false, false),
    COMPLEX(Precision.DOUBLE, true, false),
    MIXED(Precision.DOUBLE, false, true);

    private final Precision precision;
    private final boolean complex;
    private final boolean mixed;

    ValueType(Precision precision, boolean complex, boolean mixed) {
        this.precision = precision;
        this.complex = complex;
        this.mixed = mixed;
    }

    Operation operation(int vectors) {
        return new Operation(precision, complex, vectors, mixed);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
