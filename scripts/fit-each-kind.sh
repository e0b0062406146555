#!/bin/sh
# Has the given command fit one small input of each kind, and fails at the first that does not give a model.
# usage: scripts/fit-each-kind.sh COMMAND
set -eu
command=$1
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
export TSAN_OPTIONS=halt_on_error=1

fit() {
  name=$1
  shift
  echo "$name $*"
  # Status 3 is a valid model that misses the tolerance.
  "$command" fit "$folder/$name" -o "$folder/model.step" "$@" >/dev/null || [ $? -eq 3 ]
}

# Eight copies of an OBJ file side by side, since that is how the last of so many bodies are fitted.
row_of() {
  awk '$1 == "v" { x[++n] = $2; rest[n] = $3 " " $4; reach = $2 * $2 > reach ? $2 * $2 : reach }
       $1 == "f" { a[++m] = $2; b[m] = $3; c[m] = $4 }
       END {
         for (k = 0; k < 8; k++) for (i = 1; i <= n; i++) printf "v %.12g %s\n", x[i] + 3 * k * sqrt(reach), rest[i]
         for (k = 0; k < 8; k++) for (i = 1; i <= m; i++) print "f", a[i] + k * n, b[i] + k * n, c[i] + k * n
       }' "$folder/$1" >"$folder/row-of-$1"
}

build/bin/make_example fender "$folder/sheet.ply" 20000
build/bin/make_example femur "$folder/bone.ply" 10000
build/bin/make_example femur "$folder/cloud.ply" 20000 --cloud
build/bin/make_example ct-femur "$folder/voxels.ply"
build/bin/make_example limb "$folder/limb.ply"
build/bin/make_part 8 "$folder/export.ply"
build/bin/make_part 8 "$folder/scan.ply" 100000 >/dev/null
build/bin/make_part --mixed 9015 "$folder/mixed-export.ply"
build/bin/make_part --mixed 9109 "$folder/mixed-scan.ply" 100000 >/dev/null
build/bin/make_example femur "$folder/bone.obj" 2000
build/bin/make_part 8 "$folder/export.obj"
row_of bone.obj
row_of export.obj

fit row-of-bone.obj
fit row-of-export.obj
fit sheet.ply --report "$folder/report.html" --thicken 2
fit bone.ply --symmetry auto --thicken -2
fit cloud.ply
fit voxels.ply
fit limb.ply
fit export.ply --round 0.1 --align
fit scan.ply
fit mixed-export.ply
fit mixed-scan.ply
"$command" compare "$folder/mixed-scan.ply" "$folder/model.step" --align >/dev/null || [ $? -eq 3 ]
