package spmvm.input.graph;

import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** What the cells of a column show of it. */
public final class Column {
    private static final int MOST_WORDS = 4;

    /** Seconds since 1970 from 1990 to 2040, which may also come in thousandths. */
    private static final double EARLIEST_TIME = 6.3e8;

    private static final double LATEST_TIME = 2.2e9;

    /** A cell that does not fit, with its line. */
    public record Flaw(long line, String text) {}

    private final Set<String> words = new HashSet<>();
    private long numbers;
    private long wholes;
    private long infinities;
    private long notFinite;
    private long first;
    private long last;
    private long lowest = Long.MAX_VALUE;
    private long highest = -1;
    private double lowestReal = Double.POSITIVE_INFINITY;
    private double highestReal = Double.NEGATIVE_INFINITY;
    private boolean countsUp = true;
    private @Nullable Flaw noNumber;
    private @Nullable Flaw noWholeNumber;
    boolean hasDecimalCommas;

    void addWhole(long value) {
        countsUp &= wholes == 0 || value == last + 1;
        first = wholes++ == 0 ? value : first;
        last = value;
        lowest = Math.min(lowest, value);
        highest = Math.max(highest, value);
        numbers++;
    }

    void addReal(double value) {
        numbers++;
        lowestReal = Math.min(lowestReal, value);
        highestReal = Math.max(highestReal, value);
    }

    void addNotFinite(double value, Flaw cell) {
        noteNotWhole(cell);
        notFinite++;
        infinities += Double.isNaN(value) ? 0 : 1;
    }

    boolean isWholeSoFar() {
        return noWholeNumber == null;
    }

    void noteNotWhole(Flaw flaw) {
        noWholeNumber = Objects.requireNonNullElse(noWholeNumber, flaw);
    }

    /** Text that begins like a number is taken for a damaged one. */
    void addText(Flaw cell) {
        noteNotWhole(cell);
        noNumber = Objects.requireNonNullElse(noNumber, cell);
        numbers += !cell.text().isEmpty() && "+-.0123456789".indexOf(cell.text().charAt(0)) >= 0 ? 1 : 0;
        if (words.size() < MOST_WORDS) {
            words.add(cell.text().toLowerCase(Locale.ROOT));
        }
    }

    /** Adds the cells of the block that follows {@code linesBefore} lines. */
    void append(Column next, long linesBefore) {
        countsUp &= next.countsUp && (wholes == 0 || next.wholes == 0 || next.first == last + 1);
        first = wholes == 0 ? next.first : first;
        last = next.wholes == 0 ? last : next.last;
        numbers += next.numbers;
        wholes += next.wholes;
        infinities += next.infinities;
        notFinite += next.notFinite;
        lowest = Math.min(lowest, next.lowest);
        highest = Math.max(highest, next.highest);
        lowestReal = Math.min(lowestReal, next.lowestReal);
        highestReal = Math.max(highestReal, next.highestReal);
        hasDecimalCommas |= next.hasDecimalCommas;
        next.words.stream().limit(MOST_WORDS - words.size()).forEach(words::add);
        UnaryOperator<Flaw> inFile = flaw -> new Flaw(linesBefore + flaw.line(), flaw.text());
        noNumber = noNumber().or(() -> next.noNumber().map(inFile)).orElse(null);
        noWholeNumber =
                noWholeNumber().or(() -> next.noWholeNumber().map(inFile)).orElse(null);
    }

    public Optional<Flaw> noNumber() {
        return Optional.ofNullable(noNumber);
    }

    public Optional<Flaw> noWholeNumber() {
        return Optional.ofNullable(noWholeNumber);
    }

    /** NaN alone does not count, since it also marks the missing cells of a column of text. */
    public boolean hasNumbers() {
        return numbers > 0 || (infinities > 0 && noNumber == null);
    }

    boolean hasValues() {
        return numbers + notFinite > 0;
    }

    public boolean hasDecimalCommas() {
        return hasDecimalCommas;
    }

    /** The share of its numbers that are whole and not negative. */
    public double wholeShare() {
        return numbers == 0 ? 0 : (double) wholes / (numbers + notFinite);
    }

    /** Of its whole numbers. */
    public long lowest() {
        return lowest;
    }

    public long highest() {
        return highest;
    }

    /** The first few different texts in it, in lower case. */
    public Set<String> words() {
        return words;
    }

    public boolean isEmpty() {
        return !hasValues() && words.stream().allMatch(String::isEmpty);
    }

    /** Whether it numbers the lines. */
    public boolean isCounter() {
        return noWholeNumber == null && countsUp && wholes > 2 && first <= 1;
    }

    public boolean looksLikeTimes() {
        double least = wholes == 0 ? lowestReal : Math.min((double) lowest, lowestReal);
        double most = Math.max((double) highest, highestReal);
        return numbers > 0
                && least <= most
                && DoubleStream.of(1, 1000)
                        .anyMatch(unit -> least >= unit * EARLIEST_TIME && most <= unit * LATEST_TIME);
    }
}
