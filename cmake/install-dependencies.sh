#!/bin/sh
# Installs the Debian packages that cpa, its command and its tests need, and any named as arguments.
set -eu

missing=
for package in g++ cmake make git pkg-config python3 libeigen3-dev libgmp-dev libglpk-dev \
    libarchive-dev nlohmann-json3-dev libcli11-dev catch2 "$@"; do
  dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
[ "$(id -u)" -eq 0 ] || as_root=sudo
$as_root apt-get update -q
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends $missing
