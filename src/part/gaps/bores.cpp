#include "part/gaps/bores.h"

namespace nurbify {
namespace {

// The new triangles run against both borders, and so round the axis in opposite ways.
void zip(const std::vector<int>& first, std::vector<int> second, const BoreMouth& mouth, Filling& filling) {
  const auto spoke = [&](int vertex) -> Vec3 {
    return (filling.point(vertex) - mouth.centre).cross(mouth.onward).normalized();
  };
  const auto apart = [&](int a, int b) { return (spoke(a) - spoke(b)).squaredNorm(); };
  std::ranges::reverse(second);
  std::rotate(second.begin(), std::ranges::min_element(second, {}, [&](int v) { return apart(v, first[0]); }),
              second.end());
  for (std::size_t i = 0, j = 0; i < first.size() || j < second.size();) {
    const int a = first[i % first.size()], b = second[j % second.size()];
    // Neither may get all the way round while the other stands still.
    const double lead = static_cast<double>(i) / static_cast<double>(first.size()) -
                        static_cast<double>(j) / static_cast<double>(second.size());
    const bool is_behind = std::abs(lead) > 0.4
                               ? lead < 0
                               : apart(first[(i + 1) % first.size()], b) < apart(a, second[(j + 1) % second.size()]);
    if (j == second.size() || (i < first.size() && is_behind))
      filling.add_triangle({first[++i % first.size()], a, b}, mouth.region);
    else
      filling.add_triangle({b, second[++j % second.size()], a}, mouth.region);
  }
}

}  // namespace

std::optional<BoreMouth> bore_mouth_of(const Remainder& remainder, const Filling& filling) {
  const ExactSurface& surface = filling.surface(remainder.region);
  const std::vector<Vec3> rim = filling.points_of(remainder.border);
  const double turn = turn_about(surface, rim);
  if (!is_angle(surface, 0) || is_angle(surface, 1) || std::abs(turn) < pi) return std::nullopt;
  BoreMouth mouth{remainder, Vec3::Zero(), (turn > 0) == surface.hollow ? surface.axis : Vec3(-surface.axis)};
  for (const Vec3& point : rim) mouth.centre += (point - off_axis(surface, point)) / rim.size();
  return mouth;
}

bool are_one_bore(const BoreMouth& a, const BoreMouth& b, const Filling& filling) {
  const Vec3 way = (b.centre - a.centre).normalized();
  return std::min(a.onward.dot(way), -b.onward.dot(way)) > 0.9 && filling.common_surface(a.region, b.region);
}

bool is_blocked(const BoreMouth& a, const BoreMouth& b, std::span<const Vec3> points, double margin,
                const Filling& filling) {
  const ExactSurface wall = *filling.common_surface(a.region, b.region);
  return std::ranges::any_of(points, [&](const Vec3& point) {
    return (point - a.centre).dot(a.onward) > 0 && (point - b.centre).dot(b.onward) > 0 &&
           offset_from(wall, point).distance * (wall.hollow ? 1 : -1) > margin;
  });
}

void bridge_bore(const BoreMouth& a, const BoreMouth& b, Filling& filling) {
  filling.join(a.region, b.region);
  zip(a.border, b.border, a, filling);
}

void cap_bore(const LabelledMesh& labelled, const BoreMouth& mouth, Filling& filling) {
  const std::vector<Vec3> rim = filling.points_of(mouth.border);
  double depth = 0;
  for (const Vec3& point : rim) depth = std::max(depth, (point - mouth.centre).dot(mouth.onward));
  const ExactSurface& wall = filling.surface(mouth.region);
  Region bottom{{.origin = mouth.centre + (depth + labelled.blur / 3) * mouth.onward,
                 .axis = wall.hollow ? Vec3(-mouth.onward) : mouth.onward,
                 .reference = perpendicular_to(mouth.onward)},
                {},
                labelled.tolerance};
  std::vector<int> ring;
  for (auto point = rim.rbegin(); point != rim.rend(); ++point)
    ring.push_back(filling.add_vertex(bottom.support.emplace_back(nearest_point(bottom.surface, *point))));
  zip(mouth.border, ring, mouth, filling);
  const Vec3 middle = bottom.surface.origin;
  filling.add_fan(ring, middle, filling.add_region(std::move(bottom)));
}

}  // namespace nurbify
