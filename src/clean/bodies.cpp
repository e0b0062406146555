#include "clean/bodies.h"

#include "core/parallel.h"
#include "core/random.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

// By the solid angles of the triangles (Van Oosterom and Strackee 1983).
bool encloses(const Scan& mesh, const Vec3& point) {
  const double half_angles = parallel_sum(mesh.triangles.size(), 0.0, [&](std::size_t t) {
    const Triangle& triangle = mesh.triangles[t];
    const Vec3 a = (mesh.points[triangle[0]] - point).normalized(), b = (mesh.points[triangle[1]] - point).normalized(),
               c = (mesh.points[triangle[2]] - point).normalized();
    return std::atan2(a.dot(b.cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
  });
  return std::abs(half_angles) > pi;
}

// A shallow sheet has no outside, and keeps the side that its file gave it. A slender tube holds little too, but faces
// every way.
double clear_volume_of_open(const Scan& body) {
  const Vec3 net_area = parallel_sum(body.triangles.size(), Vec3::Zero().eval(),
                                     [&](std::size_t t) { return area_vector(body, body.triangles[t]); });
  const double area = surface_area(body);
  return (net_area.norm() < 0.1 * area ? 0.005 : 0.04) * std::pow(area, 1.5);
}

}  // namespace

void drop_fragments(std::vector<HalfEdgeMesh>& bodies, Tally& tally) {
  constexpr std::size_t most_triangles = 100, box_triangles = 12;
  constexpr double largest_flake = 0.05, largest_speck = 0.005;  // the root of its area over the scan's diagonal
  Box3 box;
  for (const HalfEdgeMesh& body : bodies) box.extend(bounding_box(body.points));
  std::vector<HalfEdgeMesh> kept;
  for (HalfEdgeMesh& body : bodies) {
    const std::size_t count = body.triangles.size();
    const bool is_fragment =
        !kept.empty() && count < most_triangles && 20 * count < kept[0].triangles.size() &&
        std::sqrt(surface_area(body)) <
            (count >= box_triangles && is_closed(body) ? largest_speck : largest_flake) * box.diagonal().norm();
    if (!is_fragment) kept.push_back(std::move(body));
  }
  tally.add(Tally::fragments, bodies.size() - kept.size());
  bodies = std::move(kept);
}

void face_out_of_material(std::vector<HalfEdgeMesh>& bodies) {
  std::vector<char> closed;
  std::vector<Box3> boxes;
  for (const HalfEdgeMesh& body : bodies) {
    closed.push_back(is_closed(body));
    boxes.push_back(bounding_box(body.points));
  }
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    bool is_cavity = false;
    for (std::size_t j = 0; j < bodies.size() && closed[i]; ++j) {
      if (j == i || !closed[j] || !boxes[j].contains(boxes[i])) continue;
      // Bodies may touch at their vertices.
      const auto is_inside = [&](int triangle) { return encloses(bodies[j], centre_of(bodies[i], triangle)); };
      is_cavity ^= std::ranges::all_of(random_subset(bodies[i].triangles.size(), 16), is_inside);
    }
    const double clearly = closed[i] ? 0 : clear_volume_of_open(bodies[i]);
    if (signed_volume(bodies[i]) * (is_cavity ? -1 : 1) < -clearly) flip(bodies[i]);
  }
}

Scan joined(const std::vector<HalfEdgeMesh>& bodies) {
  Scan all;
  for (const HalfEdgeMesh& body : bodies) {
    const int first = static_cast<int>(all.points.size());
    all.points.insert(all.points.end(), body.points.begin(), body.points.end());
    for (const auto& [a, b, c] : body.triangles) all.triangles.push_back({first + a, first + b, first + c});
  }
  return all;
}

}  // namespace nurbify
