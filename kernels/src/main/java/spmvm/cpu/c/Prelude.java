package spmvm.cpu.c;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import spmvm.cpu.loop.Elements;
import spmvm.cpu.loop.LoopStyle;
import spmvm.cpu.loop.XAccess;
import spmvm.matrix.Precision;

/** The types and helpers that a file of C uses. Each is written once, after those that it needs, and only if it is used. */
final class Prelude {

    private final LoopStyle style;

    private final Map<String, String> definitions;

    Prelude(Precision precision) {
        this(LoopStyle.withoutGathers(precision, 0), new LinkedHashMap<>());
        define("real", "typedef " + precision.cType() + " real;");
    }

    private Prelude(LoopStyle style, Map<String, String> definitions) {
        this.style = style;
        this.definitions = definitions;
    }

    /** The same definitions, to which a routine of this style adds its own. */
    Prelude forStyle(LoopStyle other) {
        return new Prelude(other, definitions);
    }

    LoopStyle style() {
        return style;
    }

    private String define(String name, String text) {
        if (!definitions.computeIfAbsent(name, _ -> text.strip()).equals(text.strip())) {
            throw new IllegalStateException("two loops of one file need different forms of " + name);
        }
        return name;
    }

    String text() {
        return String.join("\n", definitions.values());
    }

    private static String each(int lanes, IntFunction<String> lane) {
        return IntStream.range(0, lanes).mapToObj(lane).collect(Collectors.joining(", "));
    }

    String elementType(Elements elements) {
        return switch (elements) {
            case STARTS, COLUMNS, INTS, COUNT -> "int";
            case SHORTS -> "unsigned short";
            case BYTES -> "unsigned char";
            case INT8_VALUES -> "signed char";
            case INT16_VALUES -> "short";
            case VALUES, FLOAT_VALUES, X, RESULTS ->
                widens(elements) ? elements.precision(style).cType() : "real";
        };
    }

    /** GNU C's vectors, which gcc and clang have for every processor. They need no alignment. */
    String type(int lanes) {
        String text = "typedef real real%d __attribute__((vector_size(%d), aligned(sizeof(real))));";
        return lanes == 1 ? "real" : define("real" + lanes, text.formatted(lanes, lanes * style.valueBytes()));
    }

    /** Loads narrow values as a vector of real numbers. */
    String widenedAt(Elements stored, int lanes) {
        String name = "widened" + lanes + (stored.holdsWholeValues() ? "_int" + stored.bytes(style) * Byte.SIZE : "");
        String listed = "return (%s) {%s};".formatted(type(lanes), each(lanes, lane -> "(real) at[" + lane + "]"));
        String body = lanes * Integer.SIZE < LoopStyle.NARROWEST_BITS ? listed : converted(stored, lanes, listed);
        return define(
                name,
                "static inline %s %s(const %s *at) { %s }".formatted(type(lanes), name, elementType(stored), body));
    }

    /** gcc converts narrow values one at a time or in halves, however that is written. So on x86 it is told the instructions. */
    private String converted(Elements stored, int lanes, String listed) {
        String source = "\"m\"(*(const char (*)[%d]) at)".formatted(lanes * stored.bytes(style));
        String instruction = "    __asm__(\"%s %%1, %%0\" : \"=v\"(%s) : %s);";
        List<String> lines = new ArrayList<>();
        lines.add("\n#if defined %s && !defined __clang__ && !defined __NVCOMPILER"
                .formatted(lanes * style.valueBytes() * Byte.SIZE == 512 ? "__AVX512F__" : "__AVX2__"));
        lines.add("    " + type(lanes) + " reals;");
        if (stored.holdsWholeValues()) {
            lines.add("    int ints __attribute__((vector_size(%d)));".formatted(lanes * Integer.BYTES));
            lines.add(instruction.formatted(stored.bytes(style) == 1 ? "vpmovsxbd" : "vpmovsxwd", "ints", source));
            lines.add(instruction.formatted(
                    style.valueBytes() == Double.BYTES ? "vcvtdq2pd" : "vcvtdq2ps", "reals", "\"v\"(ints)"));
        } else {
            lines.add(instruction.formatted("vcvtps2pd", "reals", source));
        }
        lines.addAll(List.of("    return reals;", "#else", "    " + listed, "#endif\n"));
        return String.join("\n", lines);
    }

    boolean widens(Elements elements) {
        return elements.holdsWholeValues() || elements.precision(style) != style.precision();
    }

    /** The vector at an address. */
    String vectorAt(int lanes) {
        return define("vector" + lanes, "#define vector%d(address) (*(%s *) (address))".formatted(lanes, type(lanes)));
    }

    String spread(int lanes) {
        String type = type(lanes);
        return define(
                "spread" + lanes,
                "static inline %s spread%d(real one) { return (%s) {%s}; }"
                        .formatted(type, lanes, type, each(lanes, _ -> "one")));
    }

    /** A macro, since gcc prints a note on any function that takes a vector wider than its target's. */
    String total(int lanes) {
        if (lanes == 2) {
            return define(
                    "total2", "static inline real total2(%s all) { return all[0] + all[1]; }".formatted(type(lanes)));
        }
        String text =
                "#define total%1$d(...) __extension__ ({ union { %2$s whole; %3$s half[2]; } parts%1$d = {__VA_ARGS__}; %4$s(parts%1$d.half[0] + parts%1$d.half[1]); })";
        return define("total" + lanes, text.formatted(lanes, type(lanes), type(lanes / 2), total(lanes / 2)));
    }

    private String word(int bits) {
        String text = "typedef unsigned %s word%d __attribute__((aligned(1), may_alias));";
        return define("word" + bits, text.formatted(bits == Long.SIZE ? "long" : "int", bits));
    }

    String min() {
        return define("min", "static inline long min(long one, long other) { return one < other ? one : other; }");
    }

    String prefetchOnce() {
        return define(
                "prefetch",
                "#define prefetch(address) __builtin_prefetch(address, 0, %d)"
                        .formatted(style.prefetch().pastCaches() ? 0 : 3));
    }

    private String byLoads(Elements indices, int lanes) {
        int bits = indices.bytes(style) * Byte.SIZE;
        int wordBits = LoopStyle.wordBits(bits);
        if (lanes * bits < wordBits || !style.indicesInWords()) {
            return "return (%s) {%s};".formatted(type(lanes), each(lanes, lane -> "x[at[" + lane + "]]"));
        }
        String name = define(
                "field" + bits,
                "#define field%1$d(at, i) (((const %2$s *) (at))[(i) / %3$d] >> (i) %% %3$d * %1$d & 0x%4$xU)"
                        .formatted(bits, word(wordBits), wordBits / bits, (1L << bits) - 1));
        IntFunction<String> field =
                lane -> (lane == 0 || lane % 4 != 0 ? "" : "\n        ") + "x[" + name + "(at, " + lane + ")]";

        return "return (%s) {%s};".formatted(type(lanes), each(lanes, field).replace(" \n", "\n"));
    }

    private String reader(String name, Elements indices, int lanes, String body) {
        return define(
                name,
                "static inline %s %s(const real *x, const %s *at) {\n%s\n}"
                        .formatted(type(lanes), name, elementType(indices), body));
    }

    /** With x86's instructions where the compiler has them, and else with a load for each lane. */
    private String onX86(String feature, String instructions, Elements indices, int lanes) {
        define("intrinsics", "#ifdef __AVX2__\n#include <immintrin.h>\n#endif");
        return "#ifdef %s\n    %s\n#else\n    %s\n#endif".formatted(feature, instructions, byLoads(indices, lanes));
    }

    String gather(Elements indices, int lanes) {
        String name = "gather" + lanes
                + (indices.bytes(style) == Integer.BYTES
                        ? ""
                        : "_" + indices.name().toLowerCase(Locale.ROOT));

        if (style.access() == XAccess.LOADS) {
            return reader(name, indices, lanes, "    " + byLoads(indices, lanes));
        }
        int bits = lanes * style.valueBytes() * Byte.SIZE;
        String arguments = bits == 512 ? widened(indices, lanes) + ", x" : "x, " + widened(indices, lanes);
        String call = "return (%s) %s_i32gather_%s(%s, sizeof(real));"
                .formatted(type(lanes), prefix(bits), style.valueBytes() == Double.BYTES ? "pd" : "ps", arguments);
        return reader(name, indices, lanes, onX86(bits == 512 ? "__AVX512F__" : "__AVX2__", call, indices, lanes));
    }

    /** gcc needs no intrinsics for it, whose header takes longer to read than a loop to compile. */
    String pick(int lanes) {
        word(Long.SIZE);
        String byGcc =
                "typedef long long8 __attribute__((vector_size(64)));\n    long8 offsets = ((long8) {0} + (long) *(const word64 *) at) >> (long8) {0, 8, 16, 24, 32, 40, 48, 56};\n    return __builtin_shuffle(%1$s(x), %1$s(x + 8), offsets);"
                        .formatted(vectorAt(lanes));
        String byClang =
                "return (%s) _mm512_permutex2var_pd(_mm512_loadu_pd(x), _mm512_cvtepu8_epi64(%s), _mm512_loadu_pd(x + 8));"
                        .formatted(type(lanes), loaded(Long.SIZE));
        define("intrinsics for clang", "#if defined __AVX512F__ && defined __clang__\n#include <immintrin.h>\n#endif");
        String text = "#if !defined __AVX512F__\n    %s\n#elif defined __clang__\n    %s\n#else\n    %s\n#endif";
        return reader(
                "pick" + lanes, Elements.BYTES, lanes, text.formatted(byLoads(Elements.BYTES, lanes), byClang, byGcc));
    }

    private static String prefix(int bits) {
        return bits <= 128 ? "_mm" : "_mm" + bits;
    }

    private static String loaded(int bits) {
        return bits <= Long.SIZE
                ? "_mm_loadl_epi64((const __m128i *) at)"
                : "%s_loadu_si%d((const __m%di *) at)".formatted(prefix(bits), bits, bits);
    }

    /** The indices as a vector of ints. */
    private String widened(Elements indices, int lanes) {
        int bits = indices.bytes(style) * Byte.SIZE;
        return bits == Integer.SIZE
                ? loaded(lanes * bits)
                : "%s_cvtepu%d_epi32(%s)".formatted(prefix(lanes * Integer.SIZE), bits, loaded(lanes * bits));
    }
}
