#include "part/free_form/face_mesh.h"

#include "core/disjoint_sets.h"

namespace nurbify {

FaceMesh face_mesh_of(const LabelledMesh& labelled, std::vector<int> triangles) {
  const HalfEdgeMesh& whole = labelled.mesh;
  const auto original = [&](int corner) { return 3 * triangles[corner / 3] + corner % 3; };
  DisjointSets fans(3 * static_cast<int>(triangles.size()));
  for (int h = 0; h < 3 * triangles.size(); ++h) {
    const int twin = whole.twins[original(h)];
    if (const auto other = std::ranges::lower_bound(triangles, twin / 3);
        twin >= 0 && other != triangles.end() && *other == twin / 3)
      fans.join(h, next_half_edge(3 * static_cast<int>(other - triangles.begin()) + twin % 3));
  }
  const DisjointSets::Labels labels = fans.labels();
  Scan mesh{std::vector<Vec3>(labels.count), std::vector<Triangle>(triangles.size())};
  std::vector<int> vertices(labels.count);
  for (int h = 0; h < labels.of_item.size(); ++h) {
    const int vertex = mesh.triangles[h / 3][h % 3] = labels.of_item[h];
    vertices[vertex] = tail(whole, original(h));
    mesh.points[vertex] = whole.points[vertices[vertex]];
  }
  return {std::move(mesh), std::move(triangles), std::move(vertices)};
}

FaceMesh ironed(const LabelledMesh& labelled, FaceMesh face) {
  constexpr int passes = 8;
  if (labelled.blunted.empty()) return face;
  HalfEdgeMesh& mesh = face.mesh;
  std::vector<char> is_on_border(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) is_on_border[tail(mesh, h)] |= mesh.twins[h] < 0;
  for (int pass = 0; pass < passes; ++pass) {
    std::vector<Eigen::Vector4d> sums;
    for (const Vec3& point : mesh.points) sums.emplace_back(2 * point.homogeneous());
    for (int h = 0; h < mesh.twins.size(); ++h) {
      const int from = tail(mesh, h), to = head(mesh, h);
      if (mesh.twins[h] < 0 || !is_on_border[from]) sums[from] += mesh.points[to].homogeneous();
      if (mesh.twins[h] < 0) sums[to] += mesh.points[from].homogeneous();
    }
    for (std::size_t i = 0; i < sums.size(); ++i)
      if (labelled.blunted[face.vertices[i]]) mesh.points[i] = sums[i].hnormalized();
  }
  return face;
}

std::vector<std::vector<int>> triangles_by_region(const Regions& regions) {
  std::vector<std::vector<int>> triangles(regions.list.size());
  for (int t = 0; t < regions.of_triangle.size(); ++t) triangles[regions.of_triangle[t]].push_back(t);
  return triangles;
}

}  // namespace nurbify
