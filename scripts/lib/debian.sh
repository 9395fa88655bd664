# shellcheck shell=bash
# install_missing PACKAGE... installs those Debian packages that are not there, and fails if it has no right to.
install_missing() {
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then missing+=("$package"); fi
  done
  if ((${#missing[@]} == 0)); then return 0; fi
  if ((EUID != 0)); then as_root=(sudo -n); fi
  if ! command -v apt-get >/dev/null || ! "${as_root[@]}" true 2>/dev/null; then
    echo "cannot install ${missing[*]}: that takes apt-get, and root or sudo without a password" >&2
    return 1
  fi
  echo "installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

install_test_components() {
  install_missing ocl-icd-libopencl1 pocl-opencl-icd mesa-opencl-icd oclgrind mpich openmpi-bin librsb0 python3-scipy chromium \
    gcc g++ libc6-dev clang-15 libclc-15 libomp-15-dev libeigen3-dev libviennacl-dev ocl-icd-opencl-dev libpetsc-real-dev pkgconf \
    texlive-latex-recommended texlive-pictures
}

# unpack_debian ROOT SUITE ARCHITECTURE PACKAGE... unpacks packages with all that they need into ROOT, unless that has been
# done. It takes this machine's mirror, and leaves its packages alone. Of those that match a ^pattern, it takes the newest.
unpack_debian() {
  local root=$1 state=$1.apt mirror package packages=() link
  if [[ -f $root/unpacked && $(<"$root/unpacked") == "${*:2}" ]]; then return 0; fi
  # shellcheck disable=SC2016 # These are apt's own variables.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  if [[ -z $mirror ]]; then
    echo "error: apt knows no mirror of Debian; run apt-get update" >&2
    return 1
  fi
  rm -rf "$root" "$state"
  mkdir -p "$root" "$state"/{lists,archives}/partial
  : >"$state/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $2 main" >"$state/sources.list"
  local options=(-qq -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
    -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=/nonexistent
    -o "APT::Architecture=$3" -o "APT::Architectures=$3" -o "APT::Sandbox::User=$(id -un)")
  apt-get "${options[@]}" update
  for package in "${@:4}"; do
    if [[ $package == ^* ]]; then package=$(apt-cache "${options[@]}" pkgnames | grep -E "$package" | sort -V | tail -1); fi
    packages+=("$package")
  done
  echo "unpacking ${packages[*]} of $2 for $3" >&2
  apt-get "${options[@]}" install -y --download-only --no-install-recommends "${packages[@]}" >/dev/null
  for package in "$state"/archives/*.deb; do dpkg -x "$package" "$root"; done
  # An absolute link would lead out into this machine's own files.
  find "$root" -type l -lname '/*' | while read -r link; do ln -sfnr "$root$(readlink "$link")" "$link"; done
  if [[ ! -e $root/lib ]]; then ln -s usr/lib "$root/lib"; fi
  rm -r "$state"
  echo "${*:2}" >"$root/unpacked"
}
