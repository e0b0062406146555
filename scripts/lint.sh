#!/usr/bin/env bash
# Checks the format of all C++ code and runs clang-tidy on it, or on the files named. Needs a configured build/.
set -euo pipefail
cd "$(dirname "$0")/.."

files=("$@")
((${#files[@]})) || mapfile -t files < <(find include src cli examples tests bench -name '*.h' -o -name '*.cpp' | sort)

clang-format --dry-run --Werror "${files[@]}"
printf '%s\n' "${files[@]}" | grep '\.cpp$' |
  xargs -P "$(nproc)" -n 1 clang-tidy -p build --quiet 2> >(grep -v 'warnings\? generated' >&2)
echo "Format and lint: ${#files[@]} files are clean."
