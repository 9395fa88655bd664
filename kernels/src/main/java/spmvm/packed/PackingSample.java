package spmvm.packed;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import spmvm.cpu.product.PaddingGuard;
import spmvm.matrix.CrsMatrix;
import spmvm.support.Sampling;

/** What packing a sample of the chunks shows: their cost, and which encodings hold enough to pay for a loop of their own. */
final class PackingSample implements Repertoire {
    private static final int SAMPLED_ROWS = 16_384;
    private static final int FEWEST_ENTRIES = 100_000;
    private static final int MOST_ENTRIES = 200_000;
    private static final int ENTRIES_PER_SAMPLED = 100;
    private static final double RARE_SHARE = 0.03;

    final ChunkOrder order;

    /** By the encodings' cost model, without long rows, which are too few for a sample to be fair to. */
    final double costPerEntry;

    private final ValueForm usualValues;
    private final Set<Encoding> common = new HashSet<>();
    private final Set<Encoding> commonColumns = new HashSet<>();
    private final Set<ValueForm> commonValues = EnumSet.of(ValueForm.FULL);

    PackingSample(CrsMatrix source, EntryValues values, ChunkOrder order) {
        this.order = order;
        usualValues = ValueForm.usualIn(source, values, order.target());
        commonValues.add(usualValues);
        long sampled = Math.clamp(source.nnz() / ENTRIES_PER_SAMPLED, FEWEST_ENTRIES, MOST_ENTRIES);
        long rows = Math.min(SAMPLED_ROWS, sampled * source.rows() / Math.max(1, source.nnz()));
        int count = (int) Math.max(64, rows / order.target().lanes() / order.vectors());
        IntStream chunks = IntStream.of(Sampling.spreadOver(order.chunks(), count));
        List<PackedPart> parts =
                new ChunkPacker(source, values, order, EVERYTHING).pack(chunks).parts();
        Map<Encoding, Long> entries = new HashMap<>();
        parts.forEach(part -> entries.put(part.encoding(), entries(part, source.cols())));
        double cost = 0;
        double inChunks = 0;
        for (PackedPart part : parts) {
            Encoding encoding = part.encoding();
            int chunkCount = part.targets().length;
            cost += encoding.alongRow()
                    ? 3.0 * Encoding.CHUNK_COST * chunkCount
                    : encoding.cost(part.slots()) + (chunkCount - 1.0) * Encoding.CHUNK_COST;
            inChunks += encoding.alongRow() ? 0 : entries.getOrDefault(encoding, 0L);
        }
        costPerEntry = cost / Math.max(1, inChunks);
        double rareInChunks = RARE_SHARE * inChunks;
        double rare = RARE_SHARE
                * entries.values().stream().mapToLong(Long::longValue).sum();
        entries.forEach((encoding, own) -> {
            if (own >= rare) {
                commonValues.add(encoding.values());
            }
            if (own >= rareInChunks && !encoding.alongRow()) {
                common.add(encoding);
                commonColumns.add(encoding.with(ValueForm.FULL));
            }
        });
    }

    private static long entries(PackedPart part, int paddingColumn) {
        Encoding encoding = part.encoding();
        long stored = (long) part.slots() * encoding.height();
        if (encoding.constant()) {
            return stored
                    - Arrays.stream(part.ints())
                                    .filter(column -> column == paddingColumn)
                                    .count()
                            * (encoding.shared() ? encoding.vectors() : 1);
        }
        return stored
                - Arrays.stream(part.values().toArray())
                        .filter(PaddingGuard::isPadding)
                        .count();
    }

    /** Long rows, and the chunks that fit no common encoding, take any form of values that is common elsewhere. */
    @Override
    public boolean has(Encoding encoding) {
        boolean isOpen = encoding.alongRow() ? hasColumnsOf(encoding) : encoding.columns() == Encoding.Columns.INDICES;
        return isOpen
                ? commonValues.contains(encoding.values())
                : common.contains(encoding) || (encoding.values() == usualValues && hasColumnsOf(encoding));
    }

    @Override
    public boolean hasNarrowValues() {
        return commonValues.size() > 1 || common.stream().anyMatch(encoding -> encoding.values() != ValueForm.FULL);
    }

    @Override
    public boolean hasColumnsOf(Encoding encoding) {
        return encoding.alongRow()
                ? encoding.columns() != Encoding.Columns.BYTE_OFFSETS
                : commonColumns.contains(encoding.with(ValueForm.FULL));
    }
}
