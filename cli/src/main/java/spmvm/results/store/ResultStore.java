package spmvm.results.store;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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

    /** The journals of the runs that wrote the file, and ended before this one began. They go with the file that this one replaces. */
    private final List<Journal.Content> replacedJournals = new ArrayList<>();

    private final Set<String> warnings = new HashSet<>();
    /** The journals that the user has been told of. */
    private final Set<Path> named = new HashSet<>();

    private int journalledRecords;
    private int journalledProfiles;
    private boolean journalFailed;

    public ResultStore(Path file, boolean isJson, Terminal terminal) {
        this.file = file;
        this.isJson = isJson;
        this.terminal = terminal;
        journal = new Journal(file);
        List<Journal.Content> ended = otherJournals(Journal::isAbandoned);
        List<Result> ofFile = ended.isEmpty() ? List.of() : recordsOfFile();
        ended.stream().filter(other -> other.belongsTo(ofFile)).forEach(replacedJournals::add);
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
        journal.moveBeside(other);
        replacedJournals.clear();
    }

    private List<Result> recordsOfFile() {
        try {
            return isJson && Files.isRegularFile(file)
                    ? DocumentReader.readWithoutJournals(file).results()
                    : List.of();
        } catch (InputException foreignContent) {
            return List.of();
        }
    }

    private void warnOnce(String text) {
        if (warnings.add(text)) {
            terminal.warn(text);
        }
    }

    private List<Journal.Content> otherJournals(Predicate<Path> wanted) {
        List<Journal.Content> others = new ArrayList<>();
        for (Path path : Journal.beside(file)) {
            try {
                if (!journal.isAt(path) && wanted.test(path)) {
                    others.add(Journal.read(path, this::warnOnce));
                }
            } catch (InputException unreadable) {
                warnOnce(unreadable.getMessage() + "; it is left as it is");
            }
        }
        return others;
    }

    /** Goes on with what earlier runs left. If their file has gone, their journals are all that there is. */
    public void resume(MachineInfo machine) {
        replacedJournals.clear();
        boolean hasFile = Files.exists(file);
        if (hasFile) {
            absorb(machine);
        }
        absorbJournals(other -> hasFile
                ? other.belongsTo(foreign)
                : other.parts().stream()
                        .allMatch(
                                part -> part.machine().differencesFrom(machine).isEmpty()));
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
            warnOnce("another run writes " + file + " too, so the file gets the records of both");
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

    /** Takes in those that belong, and names the others. Returns those whose runs had ended before they were read, and which hold nothing more. */
    private List<Path> absorbJournals(Predicate<Journal.Content> belongs) {
        Set<Path> abandoned =
                Journal.beside(file).stream().filter(Journal::isAbandoned).collect(Collectors.toSet());
        List<Path> spent = new ArrayList<>();
        for (Journal.Content other : otherJournals(path ->
                replacedJournals.stream().noneMatch(replaced -> replaced.file().equals(path)))) {
            boolean isTaken = other.parts().isEmpty() || belongs.test(other);
            if (!isTaken && named.add(other.file())) {
                terminal.warn(other.describeAsStray(file));
            }
            if (isTaken) {
                other.parts().forEach(part -> foreignProfiles.addAll(part.matrices()));
                if (foreign.addAll(other.results()) && named.add(other.file())) {
                    terminal.warn(file + ": taking in " + other.describe());
                }
                if (abandoned.contains(other.file()) && !other.isDamaged()) {
                    spent.add(other.file());
                }
            }
        }
        return spent;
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
        FileLocks.holding(Journal.homeOf(file), isLocked -> {
            look.run();
            List<Path> spent = absorbJournals(other -> other.belongsTo(foreign));
            // Without the lock, another run may be about to replace the file with one that lacks these records.
            if (write.test(merged(own)) && isLocked) {
                spent.forEach(path -> path.toFile().delete());
                for (Journal.Content replaced : replacedJournals) {
                    terminal.warn("this run replaces " + file + ", and " + replaced.describe());
                    replaced.file().toFile().delete();
                }
                replacedJournals.clear();
            }
        });
    }

    /** A new try takes the place of an earlier one that did not run. A wrong result stays. */
    public Document merged(Document own) {
        Set<Result> ours = new HashSet<>(own.results());
        Map<String, List<Result>> bySource =
                Lists.groupedBy(own.results(), result -> result.matrix().source());
        Predicate<Result> isTriedAgain =
                other -> bySource.getOrDefault(other.matrix().source(), List.of()).stream()
                        .anyMatch(result ->
                                other.matrix().rows() == null || other.isOf(result.matrix(), result.settings()));
        Stream<Result> others = foreign.stream()
                .filter(other ->
                        !ours.contains(other) && (other.outcome().verified() != null || !isTriedAgain.test(other)));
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
