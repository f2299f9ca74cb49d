#!/usr/bin/env bash
# Try the last commit with Windows' own Python, under Wine, in a clone with core.autocrlf=true.
#
#   tests/under-wine.sh                     the tests, scores=committed and a variant's report
#   tests/under-wine.sh tests [ARGUMENTS]   one of the three, with arguments for pytest
#   tests/under-wine.sh committed|variant [ARGUMENTS]                    or for snakemake
#
# It needs micromamba, and Debian's wine, wine64 and binutils. All that it makes is in $MODO_WINE.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
home=${MODO_WINE:-${XDG_CACHE_HOME:-$HOME/.cache}/modo-wine}
export WINEPREFIX=$home/prefix WINEDEBUG=-all
export WINEDLLOVERRIDES="mscoree,mshtml=;ucrtbase=n,b" # NumPy needs Microsoft's own C runtime
export MPLBACKEND=Agg PYTHONUTF8=1                     # `reproduce` sets the second too

# Wine's Python cannot start on a standard stream that is a file, so each is a pipe.
windows_python() { true | wine "$home/python/python.exe" "$@" 2>&1 | cat; }

set_up() {
  local recipe
  recipe=$(cat "$root/pyproject.toml" "$root/constraints.txt" | sha256sum)
  [ "$(cat "$home/installed" 2>/dev/null)" = "$recipe" ] && return
  mkdir -p "$home"
  rm -rf "$home/installed" "$home/python" "$home/uv"
  micromamba create -qy -p "$home/uv" -c conda-forge uv
  micromamba create -qy -p "$home/python" --platform win-64 -c conda-forge python=3.11
  "$home/uv/bin/uv" pip install --quiet --target "$home/python/Lib/site-packages" \
    --python-platform windows --python-version 3.11 -c "$root/constraints.txt" \
    -r "$root/pyproject.toml" --extra headless --extra test pip
  # snakemake's pydantic calls one function that Wine 8 lacks. This library passes the call on.
  printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' \
    >"$home/stub.def"
  ld -m i386pep --dll -e 0 -o "$home/python/bcryptprimitives.dll" "$home/stub.def"
  wine winecfg -v win10
  echo "$recipe" >"$home/installed"
}

clone() {
  rm -rf "$home/clone"
  git clone --quiet --config core.autocrlf=true "$root" "$home/clone"
  cd "$home/clone"
  winepath -w "$PWD" >"$home/python/Lib/site-packages/modo.pth" # as `pip install -e` would
  WINEPATH=$(winepath -w "$home/python")\;$(winepath -w "$home/python/Library/bin")
  export WINEPATH
}

# Wine has no git, so this machine's lists the committed files that the build changed.
# Windows' maths library rounds otherwise, so new runs may change some.
build() {
  windows_python -m snakemake "$@"
  git status --short
}

tests() { windows_python -m pytest -q -rs "$@"; }
committed() { build "$@" --config scores=committed; }
variant() { build variants "$@" --config variants=gde3; }

case "${1:-}" in
  "" | tests | committed | variant) ;;
  *) echo "Usage: $0 [tests|committed|variant [ARGUMENTS]]" >&2 && exit 2 ;;
esac
set_up
clone
if [ $# -gt 0 ]; then
  "$@"
else
  tests
  committed
  variant
fi
