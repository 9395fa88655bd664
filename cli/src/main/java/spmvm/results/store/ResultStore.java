package spmvm.results.store;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import spmvm.machine.host.MachineInfo;
import spmvm.machine.io.FileLocks;
import spmvm.machine.io.InputException;
import spmvm.machine.io.Terminal;
import spmvm.results.records.Document;
import spmvm.results.records.MatrixProfile;
import spmvm.results.records.Result;
import spmvm.support.Lists;
import spmvm.support.UnavailableException;

/**
 * Owns a run's main result file: its lock, this run's journal beside it, and the records that other runs have put there.
 * Only a JSON file can be read back, so only that takes in other runs' records.
 */
public final class ResultStore {
    private final boolean isJson;
    private final Terminal terminal;
    private final Journal journal;
    private Path file;

    /** What other runs have put into the file: the resumed one, and any that write it meanwhile. */
    private final Set<Result> foreign = new LinkedHashSet<>();

    private final Set<MatrixProfile> foreignProfiles = new LinkedHashSet<>();

    /** The journals of runs that ended before this one began. They go with the file that this one replaces. */
    private final Set<Path> staleJournals = new HashSet<>();

    private int journalledRecords;
    private int journalledProfiles;
    private boolean journalFailed;

    public ResultStore(Path file, boolean isJson, Terminal terminal) {
        this.file = file;
        this.isJson = isJson;
        this.terminal = terminal;
        journal = new Journal(file);
        otherJournals().stream().filter(Journal::isAbandoned).forEach(staleJournals::add);
    }

    public Path file() {
        return file;
    }

    public boolean isJson() {
        return isJson;
    }

    /** For a run that leaves the file to another, and writes this one. */
    public void moveTo(Path other) {
        file = other;
        staleJournals.clear();
    }

    private List<Path> otherJournals() {
        return Journal.beside(file).stream()
                .filter(path -> !journal.isAt(path) && !staleJournals.contains(path))
                .toList();
    }

    /** Goes on with the document that an earlier run left, if there is one. */
    public void resume(MachineInfo machine) {
        if (Files.exists(file)) {
            staleJournals.clear();
            absorb(machine);
            absorbJournals(machine);
        }
    }

    public Set<Result> foreign() {
        return Collections.unmodifiableSet(foreign);
    }

    /** Takes in what another run has written. Returns false if this run's records cannot join that. */
    public boolean join(Document own) {
        if (!isJson || own.tuning() != null) {
            return false;
        }
        try {
            absorb(own.machine());
            return true;
        } catch (InputException foreignContent) {
            return false;
        }
    }

    private void absorb(MachineInfo machine) {
        Document document = DocumentReader.readWithoutJournals(file);
        List<String> differences = document.machine().differencesFrom(machine);
        if (!differences.isEmpty()) {
            throw new InputException(file + ": cannot resume a run from another machine ("
                    + String.join("; ", differences) + "); choose another --output");
        }
        if (document.tuning() != null) {
            throw new InputException(file + ": cannot resume a file that tune wrote; choose another --output");
        }
        foreign.addAll(document.results());
        foreignProfiles.addAll(document.matrices());
    }

    /** Returns the journals whose runs had ended before they were read, and which hold nothing more. */
    private List<Path> absorbJournals(MachineInfo machine) {
        List<Path> finished = new ArrayList<>();
        for (Path path : otherJournals()) {
            boolean abandoned = Journal.isAbandoned(path);
            try {
                List<Document> parts = Journal.read(path);
                if (parts.stream()
                        .allMatch(
                                part -> part.machine().differencesFrom(machine).isEmpty())) {
                    parts.forEach(part -> foreign.addAll(part.results()));
                    parts.forEach(part -> foreignProfiles.addAll(part.matrices()));
                    finished.addAll(abandoned ? List.of(path) : List.of());
                }
            } catch (InputException damaged) {
                terminal.warn(damaged.getMessage() + "; it is left as it is");
            }
        }
        return finished;
    }

    /** Adds the newest records to the journal. A failure is reported once, and the next call tries again. */
    public void append(Document own) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            return;
        }
        try {
            journal.append(own.with(
                    own.results().subList(journalledRecords, own.results().size()),
                    own.matrices().subList(journalledProfiles, own.matrices().size()),
                    null));
            journalledRecords = own.results().size();
            journalledProfiles = own.matrices().size();
            journalFailed = false;
        } catch (UnavailableException failure) {
            if (!journalFailed) {
                terminal.error(failure.getMessage() + "; the run goes on");
            }
            journalFailed = true;
        }
    }

    /**
     * Holds the lock while the file is written whole.
     *
     * @param look sees whether another run has written meanwhile
     * @param write is given all records, and returns whether the file now has them
     */
    public void rewrite(Document own, Runnable look, Predicate<Document> write) {
        FileLocks.holding(file, () -> {
            look.run();
            List<Path> finished = isJson && own.tuning() == null ? absorbJournals(own.machine()) : List.of();
            if (write.test(merged(own))) {
                Lists.concat(staleJournals, finished)
                        .forEach(path -> path.toFile().delete());
            }
        });
    }

    /** A new try takes the place of an earlier one that did not run. A wrong result stays. */
    public Document merged(Document own) {
        Set<Result> ours = new HashSet<>(own.results());
        Stream<Result> others = foreign.stream()
                .filter(other -> !ours.contains(other))
                .filter(other -> other.outcome().verified() != null
                        || own.results().stream()
                                .noneMatch(result -> result.matrix()
                                                .source()
                                                .equals(other.matrix().source())
                                        && (other.matrix().rows() == null
                                                || other.isOf(result.matrix(), result.settings()))));
        List<MatrixProfile> profiles = Lists.concat(foreignProfiles, own.matrices()).stream()
                .distinct()
                .toList();

        return own.with(Lists.concat(others.toList(), own.results()), profiles, own.tuning());
    }

    /** Call this only once the files have all records. */
    public void dropJournal() {
        journal.close();
    }
}
