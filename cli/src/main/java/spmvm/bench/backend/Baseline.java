package spmvm.bench.backend;

import java.util.List;
import spmvm.format.Format;
import spmvm.format.Formats;

/** A value of {@code --baseline}: a back end in the role of the rival, with the format that it multiplies. */
public record Baseline(String name, Provider backend, Format format) {
    /** One that is handed the matrix as CRS, or as whatever else it takes first. */
    Baseline(String name, Provider backend) {
        this(name, backend, backend.formats(List.of(Formats.CRS)).getFirst());
    }

    public static Baseline of(Provider backend) {
        return new Baseline(backend.name(), backend);
    }
}
