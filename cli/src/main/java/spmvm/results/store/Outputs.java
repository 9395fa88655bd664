package spmvm.results.store;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.io.AtomicFile;
import spmvm.machine.io.Json;
import spmvm.machine.io.Terminal;
import spmvm.machine.io.UsageException;
import spmvm.results.records.Document;
import spmvm.results.records.Result;
import spmvm.results.report.CsvWriter;
import spmvm.results.report.HtmlReport;
import spmvm.support.UnavailableException;

/**
 * Where a document goes: to the {@code --output} files, or with none, to standard output at the end. Nothing measured is
 * lost to a file that cannot be written, or to another run that writes the same files.
 */
public final class Outputs {
    private enum Kind {
        JSON,
        CSV,
        HTML;

        static Kind of(Path file) {
            return Arrays.stream(values())
                    .filter(kind -> file.toString().toUpperCase(Locale.ROOT).endsWith("." + kind))
                    .findFirst()
                    .orElseThrow(() ->
                            new UsageException("--output " + file + ": the name must end in .json, .csv or .html"));
        }

        String render(Document document) {
            return switch (this) {
                case JSON -> Json.pretty(document);
                case CSV -> CsvWriter.render(document);
                case HTML -> HtmlReport.render(document);
            };
        }
    }

    /** Up to this many records, the files are rewritten after each. */
    private static final int FEW_RECORDS = 16;

    /** Beyond that they are rewritten once they have grown by this factor, so that all writing stays linear in their size. */
    private static final double GROWTH = 1.5;

    private final List<Path> files;
    private final PrintWriter standardOutput;
    private final Terminal terminal;
    private final Map<Path, Optional<FileVersion>> lastSeen = new HashMap<>();
    private final Set<Path> failed = new HashSet<>();

    /** Of the first JSON file, or else of the first file. */
    private final Optional<ResultStore> store;

    private int recordsAtRewrite;
    private int recordsInCsv;

    /** Throws {@link UsageException} if a file could not be written. */
    public Outputs(List<Path> files, PrintWriter standardOutput, Terminal terminal) {
        this.files = new ArrayList<>(files);
        this.standardOutput = standardOutput;
        this.terminal = terminal;
        files.forEach(Kind::of);
        files.forEach(AtomicFile::requireWritable);
        files.forEach(file -> lastSeen.put(file, FileVersion.of(file)));
        store = Stream.concat(files.stream().filter(file -> Kind.of(file) == Kind.JSON), files.stream())
                .findFirst()
                .map(file -> new ResultStore(file, Kind.of(file) == Kind.JSON, terminal));
    }

    /** Writes nothing anywhere. */
    public static Outputs none() {
        return new Outputs(List.of(), new PrintWriter(Writer.nullWriter()), Terminal.silent());
    }

    /** Whether an interrupted run could be resumed. */
    public boolean keepJson() {
        return store.filter(ResultStore::isJson).isPresent();
    }

    /** Goes on with the document that an earlier run left, if there is one. */
    public Outputs resuming(MachineInfo machine) {
        store.filter(ResultStore::isJson)
                .orElseThrow(() -> new UsageException("--resume needs an --output file that ends in .json"))
                .resume(machine);
        return this;
    }

    public List<Result> resumed() {
        return List.copyOf(foreign());
    }

    private Set<Result> foreign() {
        return store.map(ResultStore::foreign).orElse(Set.of());
    }

    /** Saves the newest records, at a cost that does not grow with the run. A file that fails is reported once, and tried again. */
    public synchronized void update(Document own) {
        int records = foreign().size() + own.results().size();
        if (recordsAtRewrite == 0 || records <= FEW_RECORDS || records >= GROWTH * recordsAtRewrite) {
            rewrite(own);
        } else {
            store.ifPresent(main -> main.append(own));
            appendToCsv(own);
        }
    }

    private void appendToCsv(Document own) {
        String rows =
                CsvWriter.rows(own.results().subList(recordsInCsv, own.results().size()));
        recordsInCsv = own.results().size();
        for (Path file : files) {
            if (Kind.of(file) == Kind.CSV
                    && Files.isRegularFile(file)
                    && !failed.contains(file)
                    && !changedByOthers(file)) {
                write(file, () -> AtomicFile.append(file, rows));
            }
        }
    }

    /** Writes every file whole for the last time. The journal goes, unless it holds what a file lacks. */
    public synchronized void close(Document own) {
        rewrite(own);
        if (failed.isEmpty()) {
            store.ifPresent(ResultStore::dropJournal);
        }
    }

    private void rewrite(Document own) {
        ResultStore main = store.orElse(null);
        if (main == null || files.isEmpty()) {
            return;
        }
        main.rewrite(own, () -> joinOrStepAside(main, own), whole -> {
            for (Path file : files) {
                write(file, () -> AtomicFile.writeText(file, Kind.of(file).render(whole)));
            }
            return files.contains(main.file()) && !failed.contains(main.file());
        });
        recordsAtRewrite = foreign().size() + own.results().size();
        recordsInCsv = own.results().size();
    }

    /** Unless this run's records can join those of another in the main file, each file that the other has written is left to it. */
    private void joinOrStepAside(ResultStore main, Document own) {
        if (files.contains(main.file()) && changedByOthers(main.file()) && main.join(own)) {
            return;
        }
        files.replaceAll(file -> {
            if (!changedByOthers(file)) {
                return file;
            }
            Path beside = file.resolveSibling(String.valueOf(file.getFileName())
                    .replaceFirst("\\.\\w+$", "-" + ProcessHandle.current().pid() + "$0"));
            terminal.warn("another process has written " + file + ", so this one writes " + beside);
            if (file.equals(main.file())) {
                main.moveTo(beside);
            }
            return beside;
        });
    }

    private boolean changedByOthers(Path file) {
        return FileVersion.of(file)
                .filter(now -> !Optional.of(now).equals(lastSeen.get(file)))
                .isPresent();
    }

    private void write(Path file, Runnable writing) {
        try {
            writing.run();
            lastSeen.put(file, FileVersion.of(file));
            failed.remove(file);
        } catch (UnavailableException failure) {
            if (failed.add(file)) {
                terminal.error(failure.getMessage() + "; the run goes on");
            }
        }
    }

    /**
     * Returns whether all files were written. If no JSON file was, the document goes to standard output.
     *
     * @param anyRan a run in which no kernel ran replaces no file
     */
    public synchronized boolean finish(Document own, boolean anyRan) {
        boolean toFiles = !files.isEmpty();
        if (!anyRan && foreign().isEmpty()) {
            files.stream()
                    .filter(Files::isRegularFile)
                    .forEach(file -> terminal.warn("nothing was measured, so " + file + " stays as it was"));
            files.removeIf(Files::isRegularFile);
        }
        close(own);
        if (!toFiles
                || (!failed.isEmpty()
                        && files.stream().noneMatch(file -> Kind.of(file) == Kind.JSON && !failed.contains(file)))) {
            standardOutput
                    .append(Json.pretty(store.map(main -> main.merged(own)).orElse(own)))
                    .flush();
        }
        return failed.isEmpty();
    }

    /** Each atomic write makes a new file, so these tell whether anyone has written since. */
    private record FileVersion(@Nullable Object key, FileTime modified, long bytes) {
        static Optional<FileVersion> of(Path file) {
            try {
                BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
                FileVersion version =
                        new FileVersion(attributes.fileKey(), attributes.lastModifiedTime(), attributes.size());
                return attributes.isRegularFile() ? Optional.of(version) : Optional.empty();
            } catch (IOException absent) {
                return Optional.empty();
            }
        }
    }
}
