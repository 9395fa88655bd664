package spmvm.results.report;

import java.nio.file.Path;
import java.util.HexFormat;
import spmvm.kernel.Kernel;
import spmvm.kernel.Listing;
import spmvm.machine.io.AtomicFile;

/** Writes the loops that a kernel runs into a folder, for {@code --loops-out}. */
public final class ListingWriter {

    private ListingWriter() {}

    /** A checksum in each name keeps the loops of a sweep apart, and lets equal ones share a file. */
    public static void write(Path folder, String backend, Kernel kernel) {
        for (Listing listing : kernel.listings()) {
            String text = "// Of the kernel " + kernel.name().replaceFirst("\\[.*]", "") + ".\n" + listing.text();
            String name = listing.fileName().replace(".", "-" + HexFormat.of().toHexDigits(text.hashCode()) + ".");
            AtomicFile.writeText(folder.resolve(backend + "-" + name), text);
        }
    }
}
