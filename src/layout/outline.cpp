// A corner of the outline is a point where the border turns in the tangent plane, by about as much whether it is seen
// over a short or a long reach. A round bend turns in proportion to the reach, and jags average out.
#include "layout/outline.h"
#include "layout/corner.h"

namespace nurbify {
namespace {

constexpr double least_reach = 0.07, short_border_reach = 0.2, long_border_reach = 0.4,
                 corner_spacing = 0.55;  // in patch sides
constexpr double hairpin_turn = radians(150), tight_border_turn = radians(35);

class Outline {
 public:
  Outline(const IntrinsicMesh& mesh, const std::vector<Vec3>& normals, const std::vector<double>& angles,
          const std::vector<int>& loop)
      : mesh_(mesh), normals_(normals), angles_(angles), loop_(loop), count_(static_cast<int>(loop.size())) {}

  void add_to(OutlineFeatures& features) const {
    std::vector<std::pair<double, int>> sharpest;
    for (int i = 0; i < count_; ++i) {
      const double near = turn(i, short_border_reach), far = turn(i, long_border_reach);
      if (is_corner_turn(near, far)) sharpest.emplace_back(-std::abs(near + far), i);
    }
    std::sort(sharpest.begin(), sharpest.end());
    std::vector<bool> taken(count_);
    for (const auto& [sharpness, i] : sharpest) {
      if (taken[i]) continue;
      const double angle = turn(i, long_border_reach);
      features.corner_quads[loop_[i]] = angle > 0 ? 1 : 3;
      if (std::abs(angle) > hairpin_turn || !turns_at_one_point(turn(i, least_reach), angle)) add_bend(i, features);
      taken[i] = true;
      for (const int step : {1, -1}) walk(i, step, corner_spacing, [&](int passed) { taken[passed] = true; });
    }
    for (int i = 0; i < count_; ++i)
      if (!taken[i] && std::abs(turn(i, long_border_reach)) > tight_border_turn) add_bend(i, features);
  }

 private:
  const Vec3& point(int i) const { return mesh_.points[loop_[i]]; }

  // Goes along the loop until it is `reach` patch sides from the start, or a third of the way round.
  template <class Visit>
  int walk(int start, int step, double reach, const Visit& visit) const {
    const double distance = reach * mesh_.sizes[loop_[start]];
    int i = start;
    for (int steps = 0; steps < count_ / 3 && (point(i) - point(start)).norm() < distance; ++steps) {
      i = (i + step + count_) % count_;
      visit(i);
    }
    return i;
  }

  void add_bend(int i, OutlineFeatures& features) const {
    const auto add = [&](int passed) { features.tight_bends[loop_[passed]] = true; };
    add(i);
    for (const int step : {1, -1}) walk(i, step, short_border_reach, add);
  }

  // Positive where the outline is convex.
  double turn(int i, double reach) const {
    Vec3 normal = normals_[loop_[i]];
    double total_turn = pi - angles_[loop_[i]];
    const auto pass = [&](int passed) {
      normal += normals_[loop_[passed]];
      total_turn += pi - angles_[loop_[passed]];
    };
    const Vec3 in = point(i) - point(walk(i, -1, reach, pass)), out = point(walk(i, 1, reach, pass)) - point(i);
    normal.normalize();
    const double angle = std::atan2(in.cross(out).dot(normal), in.dot(out) - in.dot(normal) * out.dot(normal));
    // The two chords cannot tell the end of a slit from the tip of a needle.
    return std::abs(angle) > hairpin_turn ? std::copysign(angle, total_turn) : angle;
  }

  const IntrinsicMesh& mesh_;
  const std::vector<Vec3>& normals_;
  const std::vector<double>& angles_;
  const std::vector<int>& loop_;
  int count_;
};

}  // namespace

OutlineFeatures find_outline_features(const IntrinsicMesh& mesh) {
  OutlineFeatures features{std::vector<int>(mesh.points.size()), std::vector<bool>(mesh.points.size())};
  const std::vector<std::vector<int>> loops = border_loops(mesh);
  if (loops.empty()) return features;
  const std::vector<Vec3> normals = vertex_normals(mesh);
  const std::vector<double> angles = angle_sums(mesh);
  for (const std::vector<int>& loop : loops) Outline(mesh, normals, angles, loop).add_to(features);
  return features;
}

void set_corners_of_cut(const IntrinsicMesh& mesh, const std::function<bool(const Vec3&)>& is_on_cut,
                        std::vector<int>& corner_quads) {
  const std::vector<bool> on_crease = crease_vertices(mesh);
  for (const std::vector<int>& loop : border_loops(mesh)) {
    const auto is_cut = [&](std::size_t i) { return is_on_cut(mesh.points[loop[i % loop.size()]]); };
    std::vector<int> ends;
    for (std::size_t i = 0; i < loop.size(); ++i) {
      if (!is_cut(i)) continue;
      if (!on_crease[loop[i]]) corner_quads[loop[i]] = 0;
      if (is_cut(i + 1) != is_cut(i + loop.size() - 1)) ends.push_back(loop[i]);
    }
    for (const int end : ends)
      for (const int vertex : loop)
        if ((mesh.points[vertex] - mesh.points[end]).norm() < short_border_reach * mesh.sizes[end])
          corner_quads[vertex] = 0;
    for (const int end : ends) corner_quads[end] = 1;
  }
}

}  // namespace nurbify
