#!/bin/sh
# Installs Volt from a release.
#
#   sh install.sh BASE_URL [FOLDER]
#
# BASE_URL is where the release's files are. FOLDER is ~/.local/bin unless you name another.
set -eu

fail() {
  printf 'install.sh: %s\n' "$1" >&2
  exit 1
}

has() { command -v "$1" >/dev/null 2>&1; }

find_target() {
  case $(uname -m) in
    x86_64 | amd64) arch=x64 ;;
    aarch64 | arm64) arch=arm64 ;;
    *) fail "There is no Volt for the processor $(uname -m)." ;;
  esac
  case $(uname -s) in
    Darwin)
      # A shell under Rosetta says x86_64.
      [ "$(sysctl -n hw.optional.arm64 2>/dev/null)" != 1 ] || arch=arm64
      echo "darwin-$arch"
      ;;
    Linux) if ldd --version 2>&1 | grep -qi musl; then echo "linux-$arch-musl"; else echo "linux-$arch"; fi ;;
    *) fail "There is no Volt for $(uname -s). On Windows, use install.ps1." ;;
  esac
}

download() {
  if has curl; then
    curl -fsSL -o "$work/$1" -- "$base/$1" || fail "Cannot download $base/$1."
  elif has wget; then
    wget -q -O "$work/$1" -- "$base/$1" || fail "Cannot download $base/$1."
  else
    fail 'It needs curl or wget.'
  fi
}

checksum_of() {
  if has sha256sum; then
    sha256sum <"$1"
  elif has shasum; then
    shasum -a 256 <"$1"
  else
    fail 'It needs sha256sum or shasum to verify the download.'
  fi
}

# All is in a function, so that half of this script, piped from a broken download, does nothing.
main() {
  [ $# -ge 1 ] || fail 'Name the URL of the release: sh install.sh BASE_URL [FOLDER]'
  base=${1%/}
  folder=${2:-$HOME/.local/bin}
  archive="volt-$(find_target).tar.gz"
  mkdir -p -- "$folder" && work=$(mktemp -d "$folder/.volt-install.XXXXXX") || fail "Cannot write to $folder."
  trap 'rm -rf -- "$work"' EXIT
  trap 'exit 1' INT TERM

  download SHA256SUMS
  download "$archive"
  actual=$(checksum_of "$work/$archive")
  grep -qxF "${actual%% *}  $archive" "$work/SHA256SUMS" ||
    fail "$archive does not have the checksum that SHA256SUMS gives. Nothing was installed."

  (cd -- "$work" && tar -xzof "$archive" volt)
  version=$("$work/volt" --version) || fail 'Volt does not run here. On Alpine: apk add libstdc++ libgcc'
  mv -f -- "$work/volt" "$folder/volt"
  printf 'Installed %s in %s\n' "$version" "$folder"
  case ":$PATH:" in
    *":$folder:"*) ;;
    *) printf 'Add that folder to PATH.\n' ;;
  esac
}

main "$@"
