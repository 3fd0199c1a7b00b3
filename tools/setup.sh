# Shell functions for tools/quickstart, tools/test and .ci/run, which source this file from the
# top of the checkout.

cores=$(getconf _NPROCESSORS_ONLN)

# install_packages LIST: installs those of the Debian packages in the file LIST that are missing.
install_packages() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed. You need the equivalents of:" >&2
    sed 's/^/  /' "$1" >&2
    return
  fi
  while read -r package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done < <(grep . "$1")
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# build PRESET [options of cmake --build]
build() {
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
  cmake --preset "$1"
  cmake --build --preset "$1" --parallel "$cores" "${@:2}"
}

# make_venv: makes .venv/ with the packages of tools/requirements.txt, unless it is up to date.
make_venv() {
  cmp -s tools/requirements.txt .venv/requirements.txt && .venv/bin/python -c '' && return
  # python3-venv serves Debian's interpreter, which need not be the first on PATH.
  local python=python3
  if [[ -f /etc/debian_version && -x /usr/bin/python3 ]]; then python=/usr/bin/python3; fi
  echo "Installing tools/requirements.txt from PyPI into .venv/" >&2
  "$python" -m venv --clear .venv
  .venv/bin/python -m pip install --quiet --disable-pip-version-check -r tools/requirements.txt
  cp tools/requirements.txt .venv/
}
