package spmvm.input.stream;

/** What matrix files are called. Names pick files from folders and archives; how a file is read depends on its content. */
public final class FileNames {
    private static final String MARKET = "mtx|mm";
    private static final String OTHERS = "npz|petsc|mat|smtx|rb|hb|[rcpi][suhzr]a";
    private static final String PACKED = "gz|bz2|xz|zst|zip";

    private FileNames() {}

    static boolean isMarket(String name) {
        return name.matches("(?is).*\\.(" + MARKET + ")(\\.(" + PACKED + "))?");
    }

    static boolean isOtherMatrix(String name) {
        return name.matches("(?is).*\\.(" + OTHERS + ")(\\.(" + PACKED + "))?");
    }

    /** Whether a file in a folder should be taken for a matrix or an archive of one. */
    public static boolean isListed(String name) {
        return !name.startsWith(".")
                && (isMarket(name)
                        || isOtherMatrix(name)
                        || name.matches("(?is).*\\.(tar|tgz|zip|tar\\.(" + PACKED + "))"));
    }

    public static String withoutSuffixes(String name) {
        return name.replaceFirst("(?i)(?<=.)(\\.(" + MARKET + "|" + OTHERS + "|tar))?(\\.(tgz|" + PACKED + "))?$", "");
    }
}
