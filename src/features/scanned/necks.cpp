#include "features/scanned/necks.h"

#include "analytic/intersect.h"
#include "features/chains.h"

namespace nurbify {

bool restore_necks(const Samples& samples, Regions& regions) {
  const HalfEdgeMesh& mesh = samples.mesh;
  const std::vector<int> before = regions.of_triangle;
  const auto surface = [&](int region) -> const ExactSurface& { return regions.list[region].surface; };
  // It runs beside the edge all the way, and never crosses it.
  const auto cuts_off = [&](int third, const LabelChain& chain) {
    if (third == chain.left || third == chain.right) return false;
    const ExactSurface &left = surface(chain.left), &right = surface(chain.right), &own = surface(third);
    for (const int vertex : chain.vertices) {
      const Vec3& point = mesh.points[vertex];
      const Vec3 a = offset_from(left, point).normal, b = offset_from(right, point).normal,
                 c = offset_from(own, point).normal;
      const Vec3 on_edge = common_point({&left, &right}, point);
      const bool is_between =
          std::min(a.dot(c), b.dot(c)) > a.dot(b) + 0.02 && std::abs(a.cross(b).normalized().dot(c)) < 0.3;
      const double depth = distance_to(own, on_edge);
      if (!is_between || depth < samples.noise / 2 || distance_to(own, point) > samples.spacing) return false;
    }
    const auto height = [&](int vertex) {
      return offset_from(own, common_point({&left, &right}, mesh.points[vertex])).distance;
    };
    return std::ranges::all_of(chain.vertices,
                               [&](int vertex) { return height(vertex) * height(chain.vertices[0]) > 0; }) &&
           distance_to(own, common_point({&left, &right, &own},
                                         mesh.points[chain.vertices[chain.vertices.size() / 2]])) > samples.noise / 8;
  };
  for (const LabelChain& chain : find_label_chains(mesh, before)) {
    if (chain.right < 0 || !chain.has_corner) continue;
    for (const int end : {chain.vertices.front(), chain.vertices.back()}) {
      const HalfEdgeMesh::Star star = mesh.leaving(end);
      const auto third = std::ranges::find_if(star, [&](int h) { return cuts_off(before[h / 3], chain); });
      if (third == star.end()) continue;
      for (const int vertex : chain.vertices)
        for (const int h : mesh.leaving(vertex))
          if (before[h / 3] == chain.left || before[h / 3] == chain.right)
            regions.of_triangle[h / 3] = before[*third / 3];
      break;
    }
  }
  return regions.of_triangle != before;
}

}  // namespace nurbify
