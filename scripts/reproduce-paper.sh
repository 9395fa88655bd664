#!/usr/bin/env bash
# Holds the paper's matrices against its table, runs its comparison of formats, and writes a report.
set -euo pipefail

usage() {
  cat >&2 <<USAGE
usage: $0 [--synthetic | --from FOLDER] [--only NAME,...] [--out FOLDER] [-- BENCH OPTIONS]
  By default the matrices are fetched from the SuiteSparse collection.
  --synthetic    use the generated stand-ins for the four corner cases
  --from FOLDER  use NAME.mtx, NAME.mtx.gz, NAME.tar.gz or NAME/NAME.mtx from a folder
  --only NAMES   take only these matrices
  --out FOLDER   where table.tsv, results.json and report.html go (default: results/paper)
The status is 1 if a matrix differs from the table, and 3 if one cannot be had.
USAGE
  exit "$1"
}

here=$(dirname "${BASH_SOURCE[0]}")
synthetic=false from='' only='' out=results/paper
while (($# > 0)); do
  case $1 in
  --synthetic) synthetic=true ;;
  --from) from=${2:?--from needs a folder} && shift ;;
  --only) only=${2:?--only needs names} && shift ;;
  --out) out=${2:?--out needs a folder} && shift ;;
  --) shift && break ;;
  --help | -h) usage 0 ;;
  *) usage 2 ;;
  esac
  shift
done

# Prints what --matrix takes for NAME SOURCE STAND-IN, or "-" if there is nothing.
locate() {
  if $synthetic; then
    echo "$3"
  elif [[ -z $from || $2 == gen:* ]]; then
    echo "$2"
  else
    for file in "$from/$1".{mtx,mtx.gz,tar.gz} "$from/$1/$1.mtx" -; do
      if [[ -f $file || $file == - ]]; then echo "$file" && return; fi
    done
  fi
}

# Reads the JSON of "spmvm info", and prints a row of the table. The paper rounds beta to two places.
check() {
  LC_ALL=C awk -v name="$1" -v rows="$2" -v nnz="$3" -v beta1="$4" -v beta256="$5" -v synthetic="$synthetic" '
    function far(a, b, margin) { return a - b > margin || b - a > margin }
    $1 == "\"rows\":" && !seen++ { ownRows = $2 + 0 }
    $1 == "\"nnz\":" { ownNnz = $2 + 0 }
    $1 == "\"beta\":" { beta[++betas] = $2 + 0 }
    END {
      margin = synthetic == "true" ? 0.03 : 0.0051
      bad = ownRows != rows || far(ownNnz, nnz, synthetic == "true" ? 0.02 * nnz : 0) ||
        far(beta[1], beta1, margin) || far(beta[2], beta256, margin)
      # In the collection, rail4284 has 1,096,894 columns and 11,284,032 entries.
      other = bad && name == "rail4284"
      printf "%s%s\t%d (%d)\t%d (%d)\t%.3f (%s)\t%.3f (%s)\t%s\n", name, synthetic == "true" ? " (synthetic)" : "",
        ownRows, rows, ownNnz, nnz, beta[1], beta1, beta[2], beta256, other ? "the paper used another copy" : bad ? "DIFFERS" : "agrees"
      exit bad && !other
    }'
}

mkdir -p "$out"
printf 'matrix\trows (paper)\tnnz (paper)\tbeta 16-1 (paper)\tbeta 16-256 (paper)\tverdict\n' | tee "$out/table.tsv"
status=0 matrices=()
while IFS=$'\t' read -r -u 3 name source stand_in rows nnz beta1 beta256; do
  if [[ $name == name || (-n $only && ,$only, != *,$name,*) ]]; then continue; fi
  matrix=$(locate "$name" "$source" "$stand_in")
  if [[ $matrix == - ]]; then
    echo "$name is left out: there is no file, stand-in or download of that name" >&2
  elif info=$("$here/spmvm" info --quiet --matrix "$matrix" --C 16 --sigma 1,256); then
    check "$name" "$rows" "$nnz" "$beta1" "$beta256" <<<"$info" | tee -a "$out/table.tsv" || status=1
    matrices+=(--matrix "$matrix")
  elif ((status == 0)); then
    status=3
  fi
done 3<"$here/paper-matrices.tsv"
if ((${#matrices[@]} == 0)); then
  echo "error: none of the paper's matrices was found" >&2
  exit 3
fi

# CRS against SELL at the C of the paper's three devices, and of 512-bit vectors.
"$here/spmvm" bench "${matrices[@]}" --format crs,crs-simd,sell --C 4,8,16,32 --sigma 1,256,4096,131072 \
  --resume --output "$out/results.json" --output "$out/report.html" "$@"
echo "The report is $out/report.html." >&2
exit "$status"
