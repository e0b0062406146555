#include "pipeline/bodies.h"

#include <fmt/format.h>

#include "core/parallel.h"
#include "core/random.h"
#include "scan/mesh.h"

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

void face_out_of_material(std::vector<Scan>& meshes) {
  std::vector<char> closed;
  std::vector<Box3> boxes;
  for (const Scan& mesh : meshes) {
    closed.push_back(std::ranges::count(find_twins(mesh), on_border) == 0);
    boxes.push_back(bounding_box(mesh.points));
  }
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    bool is_cavity = false;
    for (std::size_t j = 0; j < meshes.size() && closed[i]; ++j) {
      if (j == i || !closed[j] || !boxes[j].contains(boxes[i])) continue;
      const auto is_inside = [&](int vertex) { return encloses(meshes[j], meshes[i].points[vertex]); };
      is_cavity ^= std::ranges::all_of(random_subset(meshes[i].points.size(), 16), is_inside);
    }
    // A shallow sheet has no outside, and keeps the side that its file gave it.
    const double clearly = closed[i] ? 0 : 0.04 * std::pow(surface_area(meshes[i]), 1.5);
    if (signed_volume(meshes[i]) * (is_cavity ? -1 : 1) < -clearly) flip(meshes[i]);
  }
}

}  // namespace

std::vector<Body> find_bodies(Scan& centred, const Survey& survey) {
  std::vector<Body> bodies;
  if (centred.triangles.empty()) {
    Body& body = bodies.emplace_back(Body{{pick(centred.points, survey.inliers)}});
    if (centred.points.size() > max_samples) body.points = centred.points;
    return bodies;
  }
  if (const MeshFaults faults = find_non_manifold(centred, find_twins(centred)); faults.any()) {
    const Vec3 where = survey.centre + survey.size * faults.example;
    throw InputError(fmt::format(
        "the mesh has {} non-manifold edge(s) and {} non-manifold vertices, one at ({:.6g}, {:.6g}, {:.6g})",
        faults.edges, faults.vertices, where.x(), where.y(), where.z()));
  }
  if (!orient_consistently(centred))
    throw InputError("the mesh is one-sided, as a Moebius strip is, so it has no outside");
  std::vector<Scan> meshes = split_bodies(centred);
  face_out_of_material(meshes);
  for (Scan& mesh : meshes) bodies.push_back({std::move(mesh)});
  return bodies;
}

}  // namespace nurbify
