# The Markdown table of one group of scripts/benchmark, from its result files.
def two: if . == null then "" else
  (. * 100 | round) as $hundredths | "\($hundredths / 100 | floor).\($hundredths % 100 + 100 | tostring | .[1:])" end;
def mean: map(select(. != null)) | if length == 0 then "" else "**\(map(log) | add / length | exp | two)**" end;
def name: .matrix.name | ltrimstr("gen:") | rtrimstr(" (random values)");
def shape: [.format, ([.C, .sigma] | map(select(. != null) | tostring) | join("-"))] | join(" ") | rtrimstr(" ");
def over(baselines): [.speedups[] | select(.over | IN(baselines)) | .value] | min;
def over_mkl: over("mkl", "mkl-optimized");
def rival: .speedup | .over + (if .kernel | endswith("+symmetric") then ", symmetric" else "" end);
def row: "| " + join(" | ") + " |";
def heading: row, (map("---") | row);
def own: [.[].results[] | select(.status == "ok" and (.baseline | not))];
def by_matrix: . as $all | [.[] | name] | reduce .[] as $name ([]; if index([$name]) then . else . + [$name] end)
  | map(. as $name | $all | map(select(name == $name)));

def tuned_table:
  (map(select(.tuning)) | own) as $tuned
  | (map(select(.tuning | not)) | own) as $plain
  | (["matrix", "winner", "GF/s", "fastest library", "`tune` ÷ it", "β", "`sell` ÷ `crs`", "`sell` ÷ MKL"] | heading),
    ($tuned[] | name as $name | ($plain | map(select(name == $name)) | first) as $sell
      | [$name, shape, (.gflops | two), rival, "\(.speedup.value | two) (\(.speedup.ci95 | map(two) | join("–")))"]
        + if $sell then [$sell | .beta, over("crs"), over_mkl | two] else ["", "", ""] end | row),
    (["geometric mean, without arrow", "", "", "", ($tuned | map(select(name != "arrow") | .speedup.value) | mean), "", "", ""] | row);

def symmetric_table:
  (["matrix", "GF/s", "÷ `crs`", "best general format", "÷ `crs`", "symmetric ÷ general"] | heading),
  (own | by_matrix[] | (map(select(.format == "sell-symmetric")) | first) as $own
    | (map(select(.format != "sell-symmetric")) | max_by(over("crs"))) as $general
    | [($own | name, (.gflops, over("crs") | two)), ($general | shape, (over("crs") | two)),
      (($own | over("crs")) / ($general | over("crs")) | two)] | row);

def operations_table:
  def at($precision; $k): map(select(.precision == $precision and .vectors == $k)) | first;
  def figures: [at("double"; 8).gflops / at("double"; 1).gflops, (at("double"; 4), at("double"; 8), at("complex"; 1), at("single"; 1) | over_mkl)];
  (own | by_matrix) as $matrices
  | (["matrix", "GF/s at k = 8", "÷ GF/s at k = 1", "k = 4 ÷ MKL", "k = 8 ÷ MKL", "complex ÷ MKL", "single ÷ MKL"] | heading),
    ($matrices[] | [(first | name), (at("double"; 8).gflops | two)] + (figures | map(two)) | row),
    (["geometric mean", ""] + ($matrices | map(figures) | transpose | map(mean)) | row);

if $group == "symmetric" then symmetric_table elif $group == "operations" then operations_table else tuned_table end
