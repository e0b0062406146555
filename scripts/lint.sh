#!/usr/bin/env bash
# Checks all C++ and Python code, or the files named: its format, clang-tidy, flake8, and mypy outside the tests.
# With --fix it only formats. JOBS limits the processes.
set -euo pipefail
cd -P "$(dirname "$0")/.."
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

status=0 # each tool runs, whatever the others find
if ((${#py[@]})); then
  "${python[@]}" black --quiet --check --diff "${py[@]}" || status=1
  "${python[@]}" flake8 "${py[@]}" || status=1
fi
((${#typed[@]} == 0)) || "${python[@]}" mypy --no-error-summary --scripts-are-modules "${typed[@]}" || status=1
((${#cpp[@]} == 0)) || clang-format --dry-run --Werror "${cpp[@]}" || status=1

# Two types of one name would share their constructors and destructors, and no compiler or linker says so.
if grep -rhoP --include='*.h' '^(struct|class) \K\w+(?=( :.*)? \{)' src include | sort | uniq -d | grep .; then
  echo "The names above are those of two types." >&2
  status=1
fi

# clang-tidy spends its time in the headers of Eigen and CGAL, so it gets each target as one source, as a unity build
# joins it. That takes a tree of its own, since Clang cannot read GCC's precompiled header. Nothing is built there.
# Its commands are GCC's, so some of their flags mean nothing to Clang.
if ((${#compiled[@]})); then
  cmake -S . -B build-lint -G Ninja --log-level=WARNING -DNURBIFY_UNITY=ON -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON >/dev/null
  mapfile -t joined < <(sed -n 's|^ *"file": "\(.*/Unity/.*\)",\?$|\1|p' build-lint/compile_commands.json)
  for file in "${compiled[@]}"; do
    grep -lF "\"$(realpath "$file")\"" "${joined[@]}" || realpath "$file"
  done | sort -u | xargs -d '\n' -P "${JOBS:-$(nproc)}" -n 1 clang-tidy -p build-lint --quiet --config-file=.clang-tidy \
    --extra-arg={-Qunused-arguments,-Wno-ignored-optimization-argument} --extra-arg=-I"$PWD"/{include,src,tests} \
    2> >(grep -v 'warnings\? generated' >&2) || status=1
fi
((status == 0)) || exit 1
echo "Format and lint: ${#cpp[@]} C++ and ${#py[@]} Python files are clean."
