// Few samples lie close enough to a crease to hold its faces' normals, and a fin of a tolerance or two costs the fit
// nothing. A knife edge that was scanned is as sharp all along, so each place is held against the rest of its crease.
#include "fit/repair/curls.h"

#include "brep/checks/folds.h"
#include "core/statistics.h"

namespace nurbify {
namespace {

constexpr double least_curl = radians(125), least_excess = radians(30), bound_margin = radians(15);

std::vector<CreaseBound> bounds_along(const std::vector<SurfaceEvaluator>& faces, FaceSide own, FaceSide other) {
  std::vector<CreaseBound> bounds;
  std::vector<double> bends;
  const bool runs_in_u = own.side % 2 == 0;
  for (const double t : probe_parameters(runs_in_u ? faces[own.face].u() : faces[own.face].v())) {
    Vec2 uv = from_side_frame(own.side, {0, 0});
    uv[runs_in_u ? 0 : 1] = t;
    const Place a{own.face, uv}, b{other.face, across_seam(own.side, other.side, uv)};
    bounds.push_back({a, b});
    bends.push_back(angle_between(faces[a.face].tangents(a.uv).normal(), faces[b.face].tangents(b.uv).normal()));
  }
  const double limit = std::max(least_curl, median(bends) + least_excess);
  if (std::ranges::max(bends) <= limit) return {};
  for (std::size_t k = 0; k < bounds.size(); ++k) {
    bounds[k].widest = limit - bound_margin;
    bounds[k].is_curled = bends[k] > limit;
  }
  return bounds;
}

}  // namespace

std::vector<CreaseBound> bounds_of_curls(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across,
                                         const Adjacency& smooth_across) {
  std::vector<CreaseBound> bounds;
  for (int face = 0; face < faces.size(); ++face)
    for (int side = 0; side < 4; ++side)
      if (across[face][side].face > face && smooth_across[face][side].face < 0)
        std::ranges::copy(bounds_along(faces, {face, side}, across[face][side]), std::back_inserter(bounds));
  return bounds;
}

}  // namespace nurbify
