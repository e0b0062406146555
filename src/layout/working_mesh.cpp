// A corner of the outline is a point where the border turns in the tangent plane, by about as much whether it is seen
// over a short or a long reach. A round bend turns in proportion to the reach, and jags average out.
#include "layout/working_mesh.h"

#include "layout/sizing.h"

namespace nurbify {
namespace {

constexpr double working_spacing = 1.0 / 7;  // in patch sides
constexpr double short_reach = 0.2, long_reach = 0.4, corner_spacing = 0.55;
constexpr double least_corner_turn = radians(50);
constexpr double least_short_turn = 0.7;  // of the turn over the long reach
constexpr int normal_diffusion = 1;

class Outline {
 public:
  Outline(const SizedMesh& sized, const std::vector<Vec3>& normals, const std::vector<int>& loop)
      : sized_(sized), normals_(normals), loop_(loop), count_(static_cast<int>(loop.size())) {}

  void mark_corners(std::vector<int>& corner_quads) const {
    std::vector<std::pair<double, int>> sharpest;
    for (int i = 0; i < count_; ++i) {
      const double near = turn(i, short_reach), far = turn(i, long_reach);
      if (std::min(std::abs(near), std::abs(far)) > least_corner_turn && near / far > least_short_turn)
        sharpest.emplace_back(-std::abs(near + far), i);
    }
    std::sort(sharpest.begin(), sharpest.end());
    std::vector<bool> taken(count_);
    for (const auto& [sharpness, i] : sharpest) {
      if (taken[i]) continue;
      corner_quads[loop_[i]] = turn(i, long_reach) > 0 ? 1 : 3;
      for (const int step : {1, -1}) walk(i, step, corner_spacing, [&](int passed) { taken[passed] = true; });
    }
  }

 private:
  const Vec3& point(int i) const { return sized_.mesh.points[loop_[i]]; }

  // Goes along the loop until it is `reach` patch sides from the start, or a third of the way round.
  template <class Visit>
  int walk(int start, int step, double reach, const Visit& visit) const {
    const double distance = reach * sized_.sizes[loop_[start]];
    int i = start;
    for (int steps = 0; steps < count_ / 3 && (point(i) - point(start)).norm() < distance; ++steps) {
      i = (i + step + count_) % count_;
      visit(i);
    }
    return i;
  }

  // Positive where the outline is convex.
  double turn(int i, double reach) const {
    Vec3 normal = normals_[loop_[i]];
    const auto add_normal = [&](int passed) { normal += normals_[loop_[passed]]; };
    const Vec3 in = point(i) - point(walk(i, -1, reach, add_normal));
    const Vec3 out = point(walk(i, 1, reach, add_normal)) - point(i);
    normal.normalize();
    return std::atan2(in.cross(out).dot(normal), in.dot(out) - in.dot(normal) * out.dot(normal));
  }

  const SizedMesh& sized_;
  const std::vector<Vec3>& normals_;
  const std::vector<int>& loop_;
  int count_;
};

}  // namespace

WorkingMesh make_working_mesh(const Scan& mesh, const LayoutOptions& options, const Progress& progress) {
  progress.report("choosing the size of patches");
  SizedMesh sized = choose_patch_sizes(mesh, options);

  progress.report("simplifying the mesh");
  IntrinsicMesh fine = make_intrinsic(sized.mesh, sized.sizes);
  std::vector<int> corner_quads(fine.points.size());
  const std::vector<Vec3> normals = vertex_normals(fine);
  for (const std::vector<int>& loop : border_loops(fine, fine.twins))
    Outline(sized, normals, loop).mark_corners(corner_quads);
  std::vector<double> spacings(corner_quads.size());
  for (int v = 0; v < spacings.size(); ++v) spacings[v] = corner_quads[v] > 0 ? 0 : working_spacing;

  WorkingMesh working{std::move(sized.mesh), decimate(std::move(fine), spacings)};
  working.normals = gather_normals(working.fine, working.coarse, normal_diffusion);
  working.corner_quads = working.coarse.kept(corner_quads);
  return working;
}

}  // namespace nurbify
