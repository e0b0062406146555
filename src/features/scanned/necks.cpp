#include "features/scanned/necks.h"

#include "analytic/intersect.h"
#include "core/polyline.h"
#include "core/random.h"
#include "features/chains.h"
#include "features/contacts.h"

namespace nurbify {

bool restore_necks(const Samples& samples, Regions& regions) {
  const HalfEdgeMesh& mesh = samples.mesh;
  const std::vector<int> before = regions.of_triangle;
  const auto surface = [&](int region) -> const ExactSurface& { return regions.list[region].surface; };
  // The third face runs beside the edge all the way, and never crosses it.
  const auto cuts_off = [&](int third, const LabelChain& chain) {
    if (third == chain.left || third == chain.right) return false;
    const ExactSurface &left = surface(chain.left), &right = surface(chain.right), &own = surface(third);
    double side = 0;
    for (const int vertex : chain.vertices) {
      const Vec3& point = mesh.points[vertex];
      const Vec3 a = offset_from(left, point).normal, b = offset_from(right, point).normal;
      const auto [height, normal] = offset_from(own, common_point({&left, &right}, point));
      const bool is_between = std::min(a.dot(normal), b.dot(normal)) > a.dot(b) + 0.02 &&
                              std::abs(a.cross(b).normalized().dot(normal)) < 0.3;
      if (!is_between || std::abs(height) < samples.noise / 2 || height * side < 0 ||
          distance_to(own, point) > samples.spacing)
        return false;
      side = height;
    }
    const Vec3& middle = mesh.points[chain.vertices[chain.vertices.size() / 2]];
    return distance_to(own, common_point({&left, &right, &own}, middle)) > samples.noise / 8;
  };
  // Two fillets that both run into the third face stop short of each other.
  const auto lies_between = [&](int third, const LabelChain& chain) {
    if (third == chain.left || third == chain.right) return false;
    const ExactSurface &left = surface(chain.left), &right = surface(chain.right), &own = surface(third);
    const std::vector<Vec3> course = smooth_course(pick(mesh.points, chain.vertices), samples.blur());
    if (is_plane(left) || is_plane(right) || course.size() < 4) return false;
    for (std::size_t i = 1; i + 1 < course.size(); ++i) {
      const Vec3 &point = course[i], along = course[i + 1] - course[i - 1];
      if (distance_to(own, point) > 2 * samples.noise || !may_touch(own, left, point, samples.blur()) ||
          !may_touch(own, right, point, samples.blur()))
        return false;
      const Vec3 across = contact_point(own, left, point, along) - contact_point(own, right, point, along);
      const double width = across.dot(offset_from(own, point).normal.cross(along).normalized());
      if (!(width > samples.noise && width < 2 * samples.blur())) return false;
    }
    return true;
  };
  // The third face goes on at the other end of an edge that is too short for the scan to show.
  const auto is_broken_by = [&](int third, const LabelChain& chain) {
    const auto touches = [&](int vertex) {
      return std::ranges::any_of(mesh.leaving(vertex), [&](int h) { return before[h / 3] == third; });
    };
    return third != chain.left && third != chain.right && touches(chain.vertices.front()) &&
           touches(chain.vertices.back()) &&
           distances_along(pick(mesh.points, chain.vertices)).back() < 1.5 * samples.blur() &&
           chain.vertices.front() != chain.vertices.back();
  };
  for (const LabelChain& chain : find_label_chains(mesh, before)) {
    if (chain.right < 0 || !chain.has_corner) continue;
    for (const int end : {chain.vertices.front(), chain.vertices.back()}) {
      const HalfEdgeMesh::Star star = mesh.leaving(end);
      const auto third = std::ranges::find_if(star, [&](int h) {
        return cuts_off(before[h / 3], chain) || lies_between(before[h / 3], chain) ||
               is_broken_by(before[h / 3], chain);
      });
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
