package spmvm.format;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import spmvm.cpu.jit.StyleChooser;
import spmvm.kernel.Operation;
import spmvm.matrix.CrsMatrix;
import spmvm.matrix.SparseMatrix;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/**
 * A value of {@code --format}: how it is made, what it takes, and where the tuner starts with it.
 *
 * @param seeds none for a format that the tuner leaves out
 */
public record Format(
        String name, Converter converter, Parameter chunkHeight, Parameter sigma, Set<Trait> traits, List<Seed> seeds) {
    /** Makes a format from CRS. */
    @FunctionalInterface
    public interface Converter {
        /** The layout has been settled for the source. */
        SparseMatrix convert(CrsMatrix source, Layout layout, StyleChooser styles);
    }

    /** How a format treats C or σ. */
    public enum Parameter {
        /** The format has no such parameter. */
        NONE,
        /** It takes the value that was asked for. */
        ASKED,
        /** It is always 1. */
        ONE,
        /** It is always the row count. */
        ALL_ROWS;

        /** 0 stands for none. */
        int valueFor(int asked, int rows) {
            return switch (this) {
                case NONE -> 0;
                case ASKED -> asked;
                case ONE -> 1;
                case ALL_ROWS -> Math.max(1, rows);
            };
        }
    }

    /** What back ends and the tuner need to know of a format. */
    public enum Trait {
        /** Its CPU kernel depends on {@code --kernel}. */
        CPU_VARIANTS,
        /** Its storage depends on the CPU kernel and the precision, and it needs vectors. */
        PACKED_FOR_KERNEL,
        /** Its units of work are cut for a number of threads. */
        CUT_FOR_THREADS,
        /** It has a kernel for OpenCL. */
        ON_OPENCL,
        /** Its OpenCL kernel depends on {@code --kernel} and {@code --threads-per-row}. */
        OPENCL_VARIANTS,
        /** Lanes or work-items share each row. */
        ALONG_ROWS,
        /** Its padding is that of plain SELL, so β tells the tuner which C and σ are hopeless. */
        PLAIN_PADDING,
        /** Its σ is no sorting window: rows and columns keep their order. */
        KEEPS_ORDER,
        /** Threads can share a long row. */
        SPLITS_ROWS,
        /** It takes only a whole symmetric matrix, and has no choice of schedule. */
        SYMMETRIC,
        /** It can multiply several vectors at once. */
        SEVERAL_VECTORS,
        /** It can multiply complex values. */
        COMPLEX
    }

    /** A C, counted in vectors, and a σ. Either is passed over if the format has none. */
    public record Seed(int vectorsPerChunk, int sigma) {}

    /** A format without parameters, which the tuner leaves out. */
    static Format of(String name, Converter converter) {
        return new Format(name, converter, Parameter.NONE, Parameter.NONE, Set.of(), List.of());
    }

    Format with(Trait... newTraits) {
        return new Format(name, converter, chunkHeight, sigma, Set.of(newTraits), seeds);
    }

    Format taking(Parameter newChunkHeight, Parameter newSigma) {
        return new Format(name, converter, newChunkHeight, newSigma, traits, seeds);
    }

    Format seededWith(int vectorsPerChunk, int seedSigma) {
        List<Seed> more = Lists.concat(seeds, List.of(new Seed(vectorsPerChunk, seedSigma)));

        return new Format(name, converter, chunkHeight, sigma, traits, more);
    }

    /** Whether it has the trait. */
    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /** Whether {@code --permute} has a say. */
    public boolean sortsRows() {
        return sigma != Parameter.NONE && !has(Trait.KEEPS_ORDER);
    }

    /** Throws {@link UnavailableException} with the {@link #refusal}, if there is one. */
    public void require(Operation operation, boolean onCpu) {
        refusal(operation, onCpu).ifPresent(reason -> {
            throw new UnavailableException(reason);
        });
    }

    /** Why the format has no kernel for an operation, on the CPU or else on OpenCL; empty if it has one. */
    public Optional<String> refusal(Operation operation, boolean onCpu) {
        if (!onCpu && !has(Trait.ON_OPENCL)) {
            return Optional.of(name + " runs on the CPU back end only");
        }
        if (!onCpu && has(Trait.PACKED_FOR_KERNEL) && !operation.isPlain()) {
            return Optional.of(name + " takes a single real vector on OpenCL; use --format crs or sell");
        }
        if (operation.mixed() && has(Trait.SYMMETRIC)) {
            return Optional.of(name + " has no kernel for mixed precision; use --format sell-packed");
        }
        if (operation.complex() && !has(Trait.COMPLEX)) {
            return Optional.of(name + " has no kernel for complex values; use --format crs or sell");
        }
        return operation.vectors() > 1 && !has(Trait.SEVERAL_VECTORS)
                ? Optional.of(name + " has no kernel for several vectors; use --format crs or sell")
                : Optional.empty();
    }

    @Override
    public String toString() {
        return name;
    }
}
