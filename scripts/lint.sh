#!/usr/bin/env bash
# Checks all C++ and Python code, or the files named: its format, clang-tidy, flake8, and mypy outside the tests.
# With --fix it only formats. Needs a configured build/.
set -euo pipefail
cd "$(dirname "$0")/.."
python=(/usr/bin/python3 -m)

fix=false
[[ ${1:-} == --fix ]] && fix=true && shift
files=("$@")
((${#files[@]})) || mapfile -t files < <(find * -path 'build*' -prune -o -name __pycache__ -prune -o -type f -print | sort)

cpp=() compiled=() py=() typed=()
for file in "${files[@]}"; do
  if [[ $file == *.h || $file == *.cpp ]]; then
    cpp+=("$file")
    [[ $file == *.h ]] || compiled+=("$file")
  elif [[ $file == *.py || $file == *.pyi ]] || [[ -x $file && $(head -n 1 "$file") == '#!'*python* ]]; then
    py+=("$file")
    [[ $file == tests/* ]] || typed+=("$file")
  fi
done

if $fix; then
  ((${#cpp[@]} == 0)) || clang-format -i "${cpp[@]}"
  ((${#py[@]} == 0)) || "${python[@]}" black --quiet "${py[@]}"
  exit
fi

if ((${#py[@]})); then
  "${python[@]}" black --quiet --check --diff "${py[@]}"
  "${python[@]}" flake8 "${py[@]}"
fi
((${#typed[@]} == 0)) || "${python[@]}" mypy --no-error-summary --scripts-are-modules "${typed[@]}"
((${#cpp[@]} == 0)) || clang-format --dry-run --Werror "${cpp[@]}"
((${#compiled[@]} == 0)) || printf '%s\n' "${compiled[@]}" |
  xargs -P "$(nproc)" -n 1 clang-tidy -p build --quiet 2> >(grep -v 'warnings\? generated' >&2)
echo "Format and lint: ${#cpp[@]} C++ and ${#py[@]} Python files are clean."
