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
  install_missing ocl-icd-libopencl1 pocl-opencl-icd mesa-opencl-icd oclgrind mpich openmpi-bin librsb0 python3-scipy chromium
}
