#include "part/gaps/bores.h"

#include "core/random.h"

namespace nurbify {
namespace {

// The new triangles run against both borders, and so round the axis in opposite ways.
void zip(const std::vector<int>& first, std::vector<int> second, const BoreMouth& mouth, Filling& filling) {
  const auto spoke = [&](int vertex) -> Vec3 { return (filling.point(vertex) - mouth.centre).cross(mouth.onward).normalized(); };
  const auto apart = [&](int a, int b) { return (spoke(a) - spoke(b)).squaredNorm(); };
  std::ranges::reverse(second);
  std::rotate(second.begin(), std::ranges::min_element(second, {}, [&](int v) { return apart(v, first[0]); }), second.end());
  for (std::size_t i = 0, j = 0; i < first.size() || j < second.size();) {
    const int a = first[i % first.size()], b = second[j % second.size()];
    // Neither may get all the way round while the other stands still.
    const bool is_behind = i < first.size() && (i + 1) * second.size() <= (j + 1) * first.size();
    if (is_behind || j == second.size())
      filling.add_triangle({first[++i % first.size()], a, b}, mouth.region);
    else
      filling.add_triangle({b, second[++j % second.size()], a}, mouth.region);
  }
}

}  // namespace

std::optional<BoreMouth> bore_mouth_at(const LabelledMesh& labelled, const std::vector<int>& border) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const auto region_at = [&](std::size_t i) {
    return labelled.regions.of_triangle[mesh.find_half_edge(border[i], border[(i + 1) % border.size()]) / 3];
  };
  BoreMouth mouth{border, region_at(0), Vec3::Zero()};
  const ExactSurface& surface = labelled.regions.list[mouth.region].surface;
  if (!is_angle(surface, 0) || is_angle(surface, 1)) return std::nullopt;
  double turn = 0;
  for (std::size_t i = 0; i < border.size(); ++i) {
    if (region_at(i) != mouth.region) return std::nullopt;
    const Vec3 from = off_axis(surface, mesh.points[border[i]]), to = off_axis(surface, mesh.points[border[(i + 1) % border.size()]]);
    turn += std::atan2(from.cross(to).dot(surface.axis), from.dot(to));
    mouth.centre += (mesh.points[border[i]] - from) / border.size();
  }
  mouth.onward = (turn > 0) == surface.hollow ? surface.axis : Vec3(-surface.axis);
  return std::abs(turn) > pi ? std::optional(std::move(mouth)) : std::nullopt;
}

bool are_one_bore(const BoreMouth& a, const BoreMouth& b, const Filling& filling) {
  const Vec3 way = (b.centre - a.centre).normalized();
  return std::min(a.onward.dot(way), -b.onward.dot(way)) > 0.9 && filling.common_surface(a.region, b.region);
}

void bridge_bore(const BoreMouth& a, const BoreMouth& b, Filling& filling) {
  filling.join(a.region, b.region);
  zip(a.border, b.border, a, filling);
}

void cap_bore(const LabelledMesh& labelled, const BoreMouth& mouth, Filling& filling) {
  const std::vector<Vec3> rim = pick(labelled.mesh.points, mouth.border);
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
