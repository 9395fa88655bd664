package spmvm.input.market;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Recognises the files that people get in place of a Matrix Market file. */
final class ForeignFormats {
    static final int BYTES_NEEDED = 1024;

    private static final String NEEDED = "; the Matrix Market download (.mtx or .tar.gz) is needed";

    private record Signature(String regex, String description) {}

    private static final List<Signature> SIGNATURES = List.of(
            new Signature("version https://git-lfs", "this is a Git LFS pointer, not the matrix; run 'git lfs pull'"),
            new Signature(
                    "(?is)\\s*(<\\?xml.*|<!--.*)?<(!doctype html|html|head|body)",
                    "this is an HTML page, probably from a failed download"),
            new Signature(
                    "[^%\\n]*\\n[ \\d\\r]+\\n(?i:[rcpiq][suhzr][ae]) +\\d", "this is a Harwell-Boeing file" + NEEDED),
            new Signature("MATLAB \\d", "this is a MATLAB file" + NEEDED),
            new Signature(
                    "\\x28\\xb5\\x2f\\xfd",
                    "this is zstd data; pipe it in with 'zstd -dc FILE | spmvm ... --matrix -'"));

    private ForeignFormats() {}

    static Optional<String> identify(byte[] head) {
        String text = new String(head, ISO_8859_1);
        return SIGNATURES.stream()
                .filter(signature ->
                        Pattern.compile(signature.regex()).matcher(text).lookingAt())
                .map(Signature::description)
                .findFirst();
    }
}
