# shellcheck shell=bash
# A class archive shortens the start-up. It fits only one JDK and one copy of the jars, and the JVM ignores any other.

# find_class_archive HOME JDK sets archive to the file for this package and this JDK, which need not be there yet.
find_class_archive() {
  local made key
  archive=$1/lib/spmvm.jsa
  [[ ! -f $archive ]] || return 0
  # shellcheck disable=SC2012 # Only its checksum is used, and stat has other options on each system.
  key=$(ls -lLni "$1/lib/spmvm.jar" "$2/lib/modules" 2>&1 | cksum)
  archive=${SPMVM_CACHE_DIR:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/spmvm}/classes/${key%% *}.jsa
  # Each run writes a file of its own, since replacing one that another node has mapped would crash that node's JVM.
  for made in "${archive%.jsa}-$HOSTNAME"-*.jsa; do
    if [[ ! -f $made || ! $made =~ ([0-9]+)\.jsa$ ]] || kill -0 "${BASH_REMATCH[1]}" 2>/dev/null; then continue; fi
    # A run that ended with an early error has loaded too few classes.
    if [[ -n $(find "$made" -size +15000k 2>/dev/null) ]]; then mv -n "$made" "$archive" 2>/dev/null || true; fi
    rm -f "$made" 2>/dev/null || true
  done
}

# name_new_class_archive sets new_archive to the file that this run is to write as it ends, and fails if there is no room.
name_new_class_archive() {
  new_archive=${archive%.jsa}-$HOSTNAME-$$.jsa
  # A JVM that cannot write its archive ends with status 1, which here means a wrong result.
  local has_room=true
  { mkdir -p "${archive%/*}" && head -c 40000000 /dev/zero >"$new_archive"; } 2>/dev/null || has_room=false
  rm -f "$new_archive" 2>/dev/null && $has_room && [[ $new_archive != *[:%]* ]]
}
