#!/usr/bin/env bash
# Installs the missing packages of the groups in packages.txt that are named; by default, what pip needs.
set -euo pipefail
list="$(dirname "$0")/../packages.txt"

(($#)) || set -- build python pip
wanted=()
for group; do
  packages=$(sed -n "/^## $group\b/,/^\$/s/^[^#]/&/p" "$list")
  [[ $packages ]] || { echo "packages.txt has no group '$group'." >&2 && exit 2; }
  wanted+=($packages)
done

if ! command -v apt-get >/dev/null; then
  echo "This system has no apt. Install its own packages for these of Debian: ${wanted[*]}" | fold -s >&2
  exit 0
fi

missing=()
for package in "${wanted[@]}"; do
  [[ "$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null)" == installed* ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

echo "Installing ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
