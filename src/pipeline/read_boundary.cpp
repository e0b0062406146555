#include <fmt/format.h>

#include "cad/read_cad.h"
#include "io/table/point_blocks.h"
#include "nurbify/fit.h"
#include "param/outline_sides.h"

namespace nurbify {

std::vector<Curve3> read_boundary(const std::filesystem::path& path, Unit unit) {
  std::vector<Curve3> curves;
  if (is_cad_path(path)) {
    curves = read_cad_curves(path, unit);
  } else {
    for (std::vector<Vec3>& block : read_point_blocks(path)) {
      if (block.size() < 2)
        throw InputError(
            fmt::format("{}: block {} has one point, and a curve needs two", path.string(), curves.size() + 1));
      curves.push_back(polyline(std::move(block)));
    }
  }
  if (curves.size() != 4)
    throw InputError(
        fmt::format("{}: the boundary has {} curve(s), where a patch needs 4", path.string(), curves.size()));
  return curves;
}

}  // namespace nurbify
