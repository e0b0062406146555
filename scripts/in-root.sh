#!/usr/bin/env bash
# Runs a shell command in a bare Debian root, in /src, which holds the checkout's files and dist/. Needs root's rights.
# usage: in-root.sh SUITE[+PACKAGE...] COMMAND. Each root is made once, under build-roots/.
set -euo pipefail
cd -P "$(dirname "$0")/.."
(($# == 2)) || { echo "usage: $0 SUITE[+PACKAGE...] COMMAND" >&2 && exit 2; }
((EUID == 0)) || exec sudo scripts/in-root.sh "$@"

IFS=+ read -r suite packages <<<"$1"
root=build-roots/$1
if [[ ! -d $root/src ]]; then
  mkdir -p build-roots
  rm -rf --one-file-system "$root"
  mmdebstrap --quiet --variant=apt ${packages:+--include="${packages//+/,}"} "$suite" "$root"
  mkdir "$root/src"
fi

{
  git -c safe.directory="$PWD" ls-files
  [[ ! -d dist ]] || echo dist
} | tar -c -T - | tar -x --no-same-owner -C "$root/src"

# The mounts end with the command.
unshare --mount sh -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; mount --rbind /sys "$0/sys"
  exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin sh -ec "cd /src; $1"' "$root" "$2"
