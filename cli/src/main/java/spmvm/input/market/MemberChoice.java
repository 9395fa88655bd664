package spmvm.input.market;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import spmvm.io.InputException;
import spmvm.support.UnavailableException;

/**
 * Picks an archive's matrix as its members stream past: {@code NAME/NAME.mtx}, or else the only one. The first candidate
 * is read on trial, since there is no going back to it.
 */
final class MemberChoice<T> {
    private static final Pattern MAIN_MEMBER = Pattern.compile("(?:.*/)?([^/]+)/\\1\\.mtx");
    private static final Pattern MAC_METADATA = Pattern.compile("(.*/)?(__MACOSX/.*|\\._[^/]*)");
    private static final int LISTED_MEMBERS = 20;

    private final String archive;
    private final Containers.TextReader<T> reader;
    private final List<String> members = new ArrayList<>();
    private int candidates;
    private int mainMembers;
    private @Nullable T result;
    private @Nullable RuntimeException refusal;

    MemberChoice(String archive, Containers.TextReader<T> reader) {
        this.archive = archive;
        this.reader = reader;
    }

    void offer(String path, InputStream content) throws IOException {
        if (MAC_METADATA.matcher(path).matches()) {
            return;
        }
        members.add(path);
        BufferedInputStream in = new BufferedInputStream(content);
        if (!MarketFile.hasMatrixName(path)
                && !new String(Streams.peek(in, 64), ISO_8859_1)
                        .toLowerCase(Locale.ROOT)
                        .contains("%matrixmarket")) {
            return;
        }
        candidates++;
        boolean main = MAIN_MEMBER.matcher(path).matches();
        if (main ? ++mainMembers == 1 : candidates == 1) {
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
        if (mainMembers != 1 && candidates != 1) {
            String more = members.size() > LISTED_MEMBERS ? " and " + (members.size() - LISTED_MEMBERS) + " more" : "";
            throw new InputException(archive + ": the archive holds "
                    + (candidates == 0
                            ? "no Matrix Market file"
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
