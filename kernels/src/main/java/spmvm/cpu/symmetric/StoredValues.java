package spmvm.cpu.symmetric;

import java.lang.foreign.MemorySegment;
import java.util.DoubleSummaryStatistics;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import spmvm.cpu.loop.Arguments;
import spmvm.cpu.loop.Code;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.Operand;
import spmvm.cpu.loop.Reals;
import spmvm.cpu.product.Ownership;
import spmvm.cpu.product.PaddingGuard;
import spmvm.cpu.product.PlacedValues;
import spmvm.cpu.product.Placement;
import spmvm.cpu.product.ValueSource;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.MemoryAccesses;
import spmvm.matrix.Precision;
import spmvm.packed.ValueForm;
import spmvm.support.Parallel;
import spmvm.support.UnavailableException;

/**
 * The form in which the values of an array are stored. Each form gives back exactly what it was given.
 *
 * @param factor what each stored value is multiplied by. It is not 1 only if all values equal it, and are stored as ones.
 */
record StoredValues(ValueForm form, double factor) {
    static final StoredValues FULL = new StoredValues(ValueForm.FULL, 1);
    private static final Operand FACTOR = new Operand("factor", Elements.VALUES);

    /** What a loop must know of it. */
    record Reading(Elements elements, boolean hasFactor) {
        Operand operand() {
            return new Operand("values", elements);
        }

        /** Returns what turns a stored value into the entry. */
        UnaryOperator<Reals> declare(Code code, int lanes) {
            if (!hasFactor) {
                return UnaryOperator.identity();
            }
            Reals factor = code.let("common", code.array(FACTOR).broadcast(lanes));
            return stored -> stored.times(factor);
        }
    }

    /** For an array with padding, whose pieces begin before {@code end}. It takes no factor. */
    static StoredValues narrowestFor(ValueSource values, int end) {
        AtomicInteger forms = new AtomicInteger(-1);
        ValueSource.Sink narrowing = (_, buffer, from, to) -> {
            int own = -1;
            for (int i = from; i < to; i++) {
                own &= PaddingGuard.isPadding(buffer[i]) ? -1 : ValueForm.holding(buffer[i]);
            }
            forms.accumulateAndGet(own, (one, other) -> one & other);
        };
        Parallel.forRanges(end, Math.ceilDiv(end, Placement.VALUES_PER_COPY), (from, to) -> {
            if (ValueForm.narrowestOf(forms.get()) != ValueForm.FULL) {
                values.write(from, to, narrowing);
            }
        });
        return forms.get() == -1 ? FULL : new StoredValues(ValueForm.narrowestOf(forms.get()), 1);
    }

    /** For all values below the main diagonal. */
    static StoredValues narrowestFor(CrsMatrix matrix) {
        DoubleSummaryStatistics all = new DoubleSummaryStatistics();
        AtomicInteger forms = new AtomicInteger(-1);
        Parallel.forRanges(matrix.rows(), (from, to) -> {
            double first = Double.NaN;
            double different = Double.NaN;
            int own = -1;
            // Two values that need full places settle it.
            for (int row = from;
                    row < to && (Double.isNaN(different) || ValueForm.narrowestOf(own) != ValueForm.FULL);
                    row++) {
                for (int entry = matrix.rowStart()[row];
                        entry < matrix.rowStart()[row + 1] && matrix.columns()[entry] < row;
                        entry++) {
                    double value = matrix.values()[entry];
                    if (value != first) {
                        own &= ValueForm.holding(value);
                        if (Double.isNaN(first)) {
                            first = value;
                        } else {
                            different = value;
                        }
                    }
                }
            }
            forms.accumulateAndGet(own, (one, other) -> one & other);
            synchronized (all) {
                DoubleStream.of(first, different).filter(Double::isFinite).forEach(all);
            }
        });
        if (all.getCount() == 0) {
            return FULL;
        }
        ValueForm narrowest = ValueForm.narrowestOf(forms.get());
        boolean needsFactor = all.getMin() == all.getMax() && narrowest != ValueForm.BYTES;
        return needsFactor ? new StoredValues(ValueForm.PER_LANE, all.getMin()) : new StoredValues(narrowest, 1);
    }

    boolean isNarrow() {
        return form != ValueForm.FULL;
    }

    int bytes(Precision full) {
        return form.bytes(full);
    }

    int savedBytes(Precision full) {
        return full.bytes() - bytes(full);
    }

    int bytesIn(MemoryAccesses accesses) {
        return Math.min(accesses.valueBytes(), bytes(Precision.DOUBLE));
    }

    Reading reading() {
        return new Reading(form.elements, form == ValueForm.PER_LANE);
    }

    /** The same values, which throw {@link UnavailableException} as they are written if one is not finite. */
    static ValueSource requiringFinite(ValueSource values, Precision precision) {
        return new ValueSource(
                values.length(),
                (first, end, sink) -> values.write(first, end, (shift, buffer, from, to) -> {
                    if (!precision.areFinite(buffer, from, to)) {
                        throw new UnavailableException(
                                "sell-symmetric needs finite values, in " + precision + " precision");
                    }
                    sink.put(shift, buffer, from, to);
                }));
    }

    /** Adds the array of some values, and the factor, to a loop's arguments. The loop reads {@code slack} values beyond the end. */
    Arguments place(
            Arguments arguments,
            Placement placement,
            ValueSource values,
            int slack,
            Ownership ownership,
            PlacedValues.Entries entries,
            PlacedValues.Mirroring mirroring) {
        Precision full = placement.operation().valuePrecision();
        // The Vector API loads at least a long, also for fewer narrow values.
        int slackBytes = slack * form.bytes(full) + (isNarrow() ? Long.BYTES : 0);
        MemorySegment array = placement.reserve(
                values.length(),
                form.bytes(full),
                slackBytes,
                ownership,
                form.writing(requiringFinite(values, full), full));
        placement.register(new PlacedValues(array, values::toArray, entries, mirroring));
        return arguments
                .with(reading().operand(), array)
                .with(FACTOR, placement.reals(new double[] {factor}, 0, placement.ofUnit(0)));
    }

    /** As it begins a part of a kernel's name. */
    String prefix() {
        return (form == ValueForm.PER_LANE ? ValueForm.PER_SLOT : form).prefix;
    }
}
