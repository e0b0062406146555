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

std::vector<std::vector<int>> triangles_by_region(const Regions& regions) {
  std::vector<std::vector<int>> triangles(regions.list.size());
  for (int t = 0; t < regions.of_triangle.size(); ++t) triangles[regions.of_triangle[t]].push_back(t);
  return triangles;
}

}  // namespace nurbify
