# The Markdown table of one group of scripts/benchmark, from its result files.
def two: if . == null then "" else
  (. * 100 | round) as $hundredths | "\($hundredths / 100 | floor).\($hundredths % 100 + 100 | tostring | .[1:])" end;
def mean: map(select(. != null)) | if length == 0 then "" else "**\(map(log) | add / length | exp | two)**" end;
def name: .matrix.name | if startswith("gen:") then ltrimstr("gen:") | rtrimstr(" (random values)") else . end;
def shape: [.format, ([.C, .sigma] | map(select(. != null) | tostring) | join("-"))] | join(" ") | rtrimstr(" ");
def over(baselines): [.speedups[] | select(.over | IN(baselines)) | .value] | min;
def over_mkl: over("mkl", "mkl-optimized");
def rival: .fair | .over + (if .kernel | endswith("+symmetric") then ", symmetric" else "" end);
def row: "| " + join(" | ") + " |";
def heading: row, (map("---") | row);
def own: [.[].results[] | select(.status == "ok" and (.baseline | not))];
def by_matrix: . as $all | [.[] | name] | reduce .[] as $name ([]; if index([$name]) then . else . + [$name] end)
  | map(. as $name | $all | map(select(name == $name)));

def bytes_each: .storedBytes / .matrix.nnz;
def on($backend): map(select(.backend == $backend));
def lowest: map(select(. != null)) | min | two;
def tuned($both): map(select(.tuning and (.command | any(. == "cpu,native")) == $both) | .results[0].fair = .tuning.overBetterNumbering) | own;
# No general CSR kernel in double precision can read less from memory. A shared host's bandwidth may have risen since
# it was measured, so the bound gets at least what the kernel itself reached.
def over_csr_bound: if .roofline.readFraction
  then (.matrix | 12 * .nnz + 20 * .rows + 8 * .cols) / 1e9 / (.roofline | .readGBs * ([1, .readFraction] | max)) / .medianSeconds
  else null end;

def conversion_products($format): map(select(.format == $format) | (.conversionSeconds + .uploadSeconds) / .medianSeconds);
def winners_conversions:
  [("sell", "sell-packed", "sell-symmetric") as $format | conversion_products($format) | select(length > 0) | "\(mean) for \(length) of `\($format)`"]
  | "\nThe winners' conversions and uploads, in their own products: " + join(", ");

def tuned_table:
  tuned(true) as $both | tuned(false) as $cpu | (map(select(.tuning | not)) | own) as $plain
  | def of($wanted): map(select(name == $wanted));
    def ratio(one; other): if one == null or other == null then null else one / other end;
    def figures: . as $name | ($plain | of($name)) as $sell | ($sell | on("cpu") | first.speedup.value) as $java
      | [($both | of($name) | first | over_csr_bound), ($both, $cpu | of($name) | first.fair.value), $java,
        ratio($sell | on("native") | map(select(.autoPrefetch)) | first.speedup.value; $java),
        ratio($sell | on("native") | map(select(.autoPrefetch | not)) | first.speedup.value; $java)];
    [$both + $cpu + $plain | by_matrix[] | first | name] as $names
  | ($names | map(select(. != "arrow") | figures) | transpose) as $columns
  | (["matrix", "winner of both", "of read", "bytes", "fastest library", "both ÷ CSR bound", "both ÷ library", "`cpu` ÷ library", "`sell` ÷ MKL", "`native` ÷ `cpu`", "without prefetch"] | heading),
    ($names[] | . as $name | ($both | of($name) | first) as $winner
      | [$name] + if $winner then [$winner | "\(.backend) \(shape)", (.roofline.readFraction, bytes_each | two), rival] else ["", "", "", ""] end + (figures | map(two)) | row),
    (["geometric mean, without arrow", "", "", "", ""] + ($columns | map(mean)) | row),
    (["lowest", "", "", "", ""] + ($columns | map(lowest)) | row),
    ($both + $cpu | winners_conversions);

def own_values_table:
  tuned(true) as $both | tuned(false) as $cpu
  | def of($wanted): map(select(name == $wanted)) | first;
    def figures: . as $name | [($both | of($name) | over_csr_bound), ($both, $cpu | of($name) | .fair.value, .gain.value)];
    [$both + $cpu | by_matrix[] | first | name] as $names
  | ($names | map(figures) | transpose) as $columns
  | (["matrix", "winner of both", "fastest library", "of read", "bytes", "both ÷ CSR bound", "both ÷ library", "`gain`", "`cpu` ÷ library", "`gain`"] | heading),
    ($names[] | . as $name | ($both | of($name)) as $winner
      | [$name] + if $winner then [$winner | "\(.backend) \(shape)" + (if .reorder == "rcm" then ", rcm" else "" end), rival,
        (.roofline.readFraction, bytes_each | two)] else ["", "", "", ""] end + (figures | map(two)) | row),
    (["geometric mean", "", "", "", ""] + ($columns | map(mean)) | row),
    (["lowest", "", "", "", ""] + ($columns | map(lowest)) | row),
    ($both + $cpu | winners_conversions);

def alpha_table:
  def three: if . == null then "" else . * 1000 | round / 1000 | tostring end;
  (["matrix", "kernel", "ideal", "sampled", "95% interval", "simulated"] | heading),
  (own[] | [name, "\(.backend) \(.format)"] + (.alpha | [(.ideal, .sampled | three), (.sampledCi95 // [] | map(three) | join("-")), (.simulated | three)]) | row);

def symmetric_table:
  def gain: (map(select(.format == "sell-symmetric")) | first | over("crs")) / (map(select(.format != "sell-symmetric")) | first | over("crs"));
  (["matrix", "`cpu`", "`native`"] | heading),
  (own | by_matrix[] | [(first | name), (on("cpu"), on("native") | gain | two)] | row);

def operations_table:
  def at($precision; $k): map(select(.precision == $precision and .vectors == $k));
  def figures: [at("double"; 4), at("double"; 8), at("complex"; 1), at("single"; 1) | on("cpu"), on("native") | first | over_mkl];
  def paired: [range(0; length; 2) as $i | "\(.[$i]) / \(.[$i + 1])"];
  (own | by_matrix) as $matrices
  | (["matrix", "k = 4", "k = 8", "complex", "single"] | heading),
    ($matrices[] | [first | name] + (figures | map(two) | paired) | row),
    (["geometric mean"] + ($matrices | map(figures) | transpose | map(mean) | paired) | row);

def opencl_table:
  (["matrix", "winner", "GF/s", "÷ MKL"] | heading),
  (own[] | [name, (.kernel | sub("\\[.*"; "")), (.gflops, over_mkl | two)] | row),
  (["geometric mean", "", "", (own | map(over_mkl) | mean)] | row);

def long_rows_table:
  def at($format; $variant): map(select(.format == $format and .variant == $variant)) | first;
  (["matrix", "`hyb` ÷ `crs`", "`longestChain`: `sell-split`", "`sell-packed`", "`hyb`"] | heading),
  (own | by_matrix[] | [(first | name), ((at("hyb"; "auto") | over("crs")) / (at("crs"; "auto") | over("crs")) | two),
    (at("sell"; "split"), at("sell-packed"; "split"), at("hyb"; "split") | .longestChain | tostring)] | row);

def table(titles; figures):
  (own | by_matrix) as $matrices
  | (["matrix"] + titles | heading), ($matrices[] | [first | name] + (figures | map(two)) | row),
    (["geometric mean"] + ($matrices | map(figures) | transpose | map(mean)) | row);
def speedup(condition): map(select(condition)) | first.speedup.value;
def speed(condition): map(select(condition)) | first.gflops;

def conversion_table:
  def rcm: map(select(.format == "crs")) | (map(.reordering.seconds // empty) | first) / (map(select(.reordering | not)) | first.medianSeconds);
  table(["`sell`", "`sell-packed`", "`sell-symmetric`", "RCM"]; [(conversion_products("sell", "sell-packed", "sell-symmetric") | first), rcm]);

def solver_table:
  def solves($name): [.solves | split("\n")[] | [splits(" +")] | select(first == $name) | {seconds: (.[1] | tonumber), iterations: .[3], residual: .[6]}];
  def ratio: [solves("aij"), solves("spmvm")] | transpose | map(first.seconds / last.seconds) | sort | .[length / 2 | floor];
  def both(field): [solves("aij", "spmvm") | first | field] | join(" / ");
  (["matrix", "winner", "iterations, AIJ / export", "residual", "whole solve ÷ AIJ"] | heading),
  (.[] | [(.results[0] | (name | rtrimstr("-definite")), shape + (if .reorder == "rcm" then ", rcm" else "" end)), both(.iterations), both(.residual), (ratio | two)] | row),
  (map(.results[0] | name) as $names
    | ["geometric mean, as assembled", "", "", "", (map(select(.results[0] | name | contains("-rcm-") | not) | ratio) | mean)],
      ["after RCM, where there is such a row", "", "", "", (map(select(.results[0] | name | sub("-definite"; "-rcm-definite") | IN($names[]) | not) | ratio) | mean)]
    | row);

def regret_table:
  def with($budget): map(select(.command | index(["--budget", $budget])));
  def figures: [with("20"), with("5") | map(.tuning | [.overBetterNumbering.value, .seconds])] | transpose | map(add);
  (with("20") | map(.results[0])) as $winners | figures as $rows
  | (["matrix", "winner", "÷ the best fixed rule", "seconds", "with `--budget 5`", "seconds"] | heading),
    (range($rows | length) | [$winners[.] | name, shape + (if .reorder == "rcm" then ", rcm" else "" end)] + ($rows[.] | map(two)) | row),
    (["geometric mean", ""] + ($rows | transpose | map(mean)) | row),
    (["lowest", ""] + ($rows | transpose | map(lowest)) | row);

def export_table:
  (["matrix", "format", "export ÷ in spmvm", "`spmvm_set_values`, in products"] | heading),
  (own[] | [name, .format, (1 / .speedup.value, .setValues | two)] | row),
  (["geometric mean", "", (own | (map(1 / .speedup.value), map(.setValues)) | mean)] | row);

if $group == "regret" then regret_table elif $group == "solver" then solver_table elif $group == "export" then export_table
elif $group == "assembled" or $group == "graphs" then own_values_table elif $group == "alpha" then alpha_table
elif $group == "conversion" then conversion_table elif $group == "symmetric" then symmetric_table elif $group == "operations" then operations_table
elif $group == "opencl" then opencl_table elif $group == "long-rows" then long_rows_table
elif $group == "viennacl" then table(["`sell`", "`sell-packed`", "ViennaCL"]; [speedup(.format == "sell"), speedup(.format == "sell-packed"), speedup(.plugin)])
elif $group == "plugin" then table(["`crs.c` ÷ `crs`", "`sell.c` ÷ `sell`"]; [speedup(.plugin == "crs.c") / speedup(.plugin | not), speedup(.plugin == "sell.c")])
elif $group == "mixed" then table(["`cpu`", "`native`", "`opencl`"]; [on("cpu", "native", "opencl") | speed(.precision == "mixed") / speed(.precision == "double")])
elif $group == "cold" then table(["warm GF/s", "cold GF/s"]; [speed(.cold | not), speed(.cold)])
else tuned_table end
