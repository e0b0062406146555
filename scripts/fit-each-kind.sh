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

build/bin/make_example fender "$folder/sheet.ply" 20000
build/bin/make_example femur "$folder/bone.ply" 10000
build/bin/make_example femur "$folder/cloud.ply" 20000 --cloud
build/bin/make_example ct-femur "$folder/voxels.ply"
build/bin/make_example limb "$folder/limb.ply"
build/bin/make_part 8 "$folder/export.ply"
build/bin/make_part 8 "$folder/scan.ply" 100000
build/bin/make_part --mixed 9015 "$folder/mixed-export.ply"
build/bin/make_part --mixed 9109 "$folder/mixed-scan.ply" 100000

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
