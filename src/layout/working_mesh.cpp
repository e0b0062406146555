#include "layout/working_mesh.h"

#include "core/random.h"
#include "layout/intrinsic/refine.h"
#include "layout/outline.h"

namespace nurbify {
namespace {

constexpr double working_spacing = 1.0 / 7;   // in patch sides
constexpr double longest_working_edge = 1.2;  // in spacings
constexpr int normal_diffusion = 1;

}  // namespace

WorkingMesh make_working_mesh(SizedMesh sized, double resolution,
                              const std::function<bool(const Vec3&)>& is_on_mirror) {
  const double spacing = working_spacing / resolution;
  if (resolution > 1) split_long_edges(sized.mesh, sized.sizes, longest_working_edge * spacing, sized.creases);
  IntrinsicMesh fine = make_intrinsic(sized.mesh, sized.sizes, sized.creases);
  std::vector<int> corner_quads = find_outline_features(fine).corner_quads;
  if (is_on_mirror) set_corners_of_cut(fine, is_on_mirror, corner_quads);
  std::vector<double> spacings(corner_quads.size());
  for (int v = 0; v < spacings.size(); ++v) spacings[v] = corner_quads[v] > 0 ? 0 : spacing;

  WorkingMesh working{std::move(sized.mesh), decimate(std::move(fine), spacings)};
  working.normals = gather_normals(working.fine, working.coarse, normal_diffusion);
  working.areas = gather_areas(working.fine, working.coarse);
  working.corner_quads = pick(corner_quads, working.coarse.sources);
  working.creases = std::move(sized.creases);
  return working;
}

}  // namespace nurbify
