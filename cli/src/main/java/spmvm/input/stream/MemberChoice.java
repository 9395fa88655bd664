package spmvm.input.stream;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import spmvm.machine.io.InputException;
import spmvm.support.UnavailableException;

/**
 * Picks an archive's matrix as its members stream past: the only one of the highest rank, within which {@code
 * NAME/NAME.mtx} and its like come first. The first candidate of each rank is read at once, in case it is the best,
 * since there is no going back to it.
 */
final class MemberChoice<T> {
    private static final Pattern MAIN_MEMBER = Pattern.compile("(?:.*/)?([^/]+)/\\1\\.\\w+");
    private static final Pattern MAC_METADATA = Pattern.compile("(.*/)?(__MACOSX/.*|\\._[^/]*)");
    private static final int LISTED_MEMBERS = 20;

    private final String archive;
    private final Containers.Ranking ranking;
    private final Containers.ContentReader<T> reader;
    private final List<String> members = new ArrayList<>();
    private int candidates;
    private int bestRank;
    private int ofBestRank;
    private @Nullable T result;
    private @Nullable RuntimeException refusal;

    MemberChoice(String archive, Containers.Ranking ranking, Containers.ContentReader<T> reader) {
        this.ranking = ranking;
        this.archive = archive;
        this.reader = reader;
    }

    void offer(String path, InputStream content) throws IOException {
        if (MAC_METADATA.matcher(path).matches()) {
            return;
        }
        members.add(path);
        BufferedInputStream in = new BufferedInputStream(content);
        int likeness = ranking.rank(path, Streams.head(in));
        if (likeness == 0) {
            return;
        }
        candidates++;
        int rank = 2 * likeness + (MAIN_MEMBER.matcher(path).matches() ? 1 : 0);
        ofBestRank += rank == bestRank ? 1 : 0;
        if (rank > bestRank) {
            bestRank = rank;
            ofBestRank = 1;
            result = null;
            refusal = null;
            try {
                result = reader.read(in, archive + ":" + path);
            } catch (InputException | UnavailableException refused) {
                refusal = refused;
            }
        }
    }

    T chosen() {
        if (ofBestRank != 1) {
            String more = members.size() > LISTED_MEMBERS ? " and " + (members.size() - LISTED_MEMBERS) + " more" : "";
            throw new InputException(archive + ": the archive holds "
                    + (candidates == 0
                            ? "no Matrix Market file or other matrix"
                            : candidates + " matrices; unpack the one that you want")
                    + ". Its members: "
                    + String.join(", ", members.subList(0, Math.min(members.size(), LISTED_MEMBERS))) + more);
        }
        if (refusal != null) {
            throw refusal;
        }
        return requireNonNull(result);
    }
}
