#!/usr/bin/env bash
# Sweeps sigma on one matrix, and leaves sweep-sigma.json and sweep-sigma.html in the current folder.
# Run again, it measures only what is missing. Further arguments go to "spmvm bench".
set -euo pipefail

if (($# == 0)); then
  echo "usage: $0 MATRIX [BENCH OPTIONS]" >&2
  exit 2
fi
"$(dirname "${BASH_SOURCE[0]}")/spmvm" bench --matrix "$1" --sigma 1..131072 \
  --resume --output sweep-sigma.json --output sweep-sigma.html "${@:2}"
echo "The results are in sweep-sigma.json, and the report is sweep-sigma.html." >&2
