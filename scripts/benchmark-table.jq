# One Markdown row for each matrix, from the files of "spmvm tune" and, where there is one, of plain SELL.
def two: (. * 100 | round) as $hundredths | "\($hundredths / 100 | floor).\($hundredths % 100 + 100 | tostring | .[1:])";
def ratio: "\(.value | two) (\(.ci95[0] | two)–\(.ci95[1] | two))";
def mean: if length == 0 then "" else "**\(map(.speedup.value | log) | add / length | exp | two)**" end;
def shape: if .C then "\(.C)-\(if .sigma == .matrix.rows then "all" else .sigma end)" else "" end;

[.[] | select(.tuning) | .results[0]] as $tuned
| [.[] | select(.tuning | not) | .results[] | select(.backend == "cpu")] as $plain
| "| matrix | winner | bytes/entry | GF/s | faster MKL mode | tuned ÷ MKL | plain `sell` | plain ÷ MKL |",
  "| --- | --- | --- | --- | --- | --- | --- | --- |",
  ($tuned[] | . as $winner | ([$plain[] | select(.matrix.name == $winner.matrix.name)] | first) as $sell
    | "| \(.matrix.name | ltrimstr("gen:") | rtrimstr(" (random values)")) | \(.format) \(shape) | \(.storedBytes / .matrix.nnz | two) "
      + "| \(.gflops | two) | \(.speedup.over) | \(.speedup | ratio) "
      + "| \(if $sell then $sell | shape else "" end) | \(if $sell then $sell.speedup | ratio else "" end) |"),
  (select($group != "constant") | "| geometric mean | | | | | \($tuned | mean) | | \($plain | mean) |")
