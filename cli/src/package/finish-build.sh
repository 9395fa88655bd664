#!/usr/bin/env bash
# The last step of "mvn package": gives the unpacked package in TARGET a class archive, and marks it as built.
set -euo pipefail

target=$1
archive=$target/spmvm/lib/spmvm.jsa
rm -f "$archive"
# JVM flags are split at spaces, so the archive is named from within its folder. Without one, spmvm only starts slower.
if (cd "${archive%/*}" && SPMVM_OPTS=-XX:ArchiveClassesAtExit=training.jsa ../bin/spmvm bench --matrix - --min-time 0.01 \
  --bandwidth 1 --cache-size 1M --alpha simulated >/dev/null 2>&1 <<<$'%%MatrixMarket matrix array real general\n1 1\n0.5'); then
  mv "${archive%/*}/training.jsa" "$archive" || true
fi
touch "$target/build.stamp"
