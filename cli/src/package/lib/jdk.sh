# shellcheck shell=bash
# find_jdk TOOL sets jdk_home and jdk_version to the first Java 25 or newer that has bin/TOOL, or ends with status 4.
find_jdk() {
  local on_path key value
  on_path=$(command -v java) && on_path=$(readlink -f "$on_path") || on_path=
  local candidates=("${JAVA_HOME:-}" "${on_path%/bin/java}" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/*jdk*
    /Library/Java/JavaVirtualMachines/*/Contents/Home "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*)
  if [[ -n ${SPMVM_JAVA_HOME:-} ]]; then candidates=("$SPMVM_JAVA_HOME"); fi
  for jdk_home in "${candidates[@]}"; do
    [[ -x $jdk_home/bin/$1 && -r $jdk_home/release ]] || continue
    while IFS='=' read -r key value; do
      if [[ $key == JAVA_VERSION && $value =~ ([0-9]+) ]]; then
        jdk_version=${BASH_REMATCH[1]}
        if ((jdk_version >= 25)); then return 0; fi
      fi
    done <"$jdk_home/release"
  done
  echo "error: spmvm needs a JDK 25 or newer, and found none${SPMVM_JAVA_HOME:+ in $SPMVM_JAVA_HOME}." >&2
  echo "Install one (package openjdk-25-jdk, or Temurin from adoptium.net), and set JAVA_HOME if it is in an unusual place." >&2
  exit 4
}
