#include "mesh/mesh.h"

#include <algorithm>

#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/sorting.h"
#include "core/spatial_order.h"

namespace nurbify {

double diagonal(const Scan& scan) { return scan.points.empty() ? 0 : bounds_of_many(scan.points).diagonal().norm(); }

void flip(Scan& mesh) {
  for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
}

Scan submesh(const Scan& mesh, std::span<const int> triangles) {
  std::vector<int> index(mesh.points.size(), -1);
  for (const int t : triangles)
    for (const int vertex : mesh.triangles[t]) index[vertex] = 0;
  Scan part;
  for (std::size_t vertex = 0; vertex < index.size(); ++vertex) {
    if (index[vertex] < 0) continue;
    index[vertex] = static_cast<int>(part.points.size());
    part.points.push_back(mesh.points[vertex]);
  }
  part.triangles.reserve(triangles.size());
  for (const int t : triangles) {
    const auto& [a, b, c] = mesh.triangles[t];
    part.triangles.push_back({index[a], index[b], index[c]});
  }
  return part;
}

Scan without_unused_vertices(const Scan& mesh) {
  std::vector<int> all(mesh.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  return submesh(mesh, all);
}

Scan in_spatial_order(const Scan& mesh) {
  const std::vector<int> order = spatial_order(mesh.points);
  Scan sorted{pick(mesh.points, order), std::vector<Triangle>(mesh.triangles.size())};
  std::vector<int> numbers(order.size()), first(order.size() + 1);
  for (int i = 0; i < order.size(); ++i) numbers[order[i]] = i;
  for (const Triangle& triangle : mesh.triangles) ++first[numbers[triangle[0]] + 1];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (const auto& [a, b, c] : mesh.triangles)
    sorted.triangles[first[numbers[a]]++] = {numbers[a], numbers[b], numbers[c]};
  return sorted;
}

DisjointSets::Labels bodies_of_vertices(const Scan& mesh) {
  DisjointSets sets(static_cast<int>(mesh.points.size()));
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  return sets.labels();
}

std::vector<Scan> split_bodies(const Scan& mesh) { return split_bodies(mesh, bodies_of_vertices(mesh)); }

std::vector<Scan> split_bodies(const Scan& mesh, const DisjointSets::Labels& body_of) {
  std::vector<Scan> bodies(body_of.count);
  std::vector<int> index(mesh.points.size());
  for (std::size_t vertex = 0; vertex < index.size(); ++vertex) {
    std::vector<Vec3>& points = bodies[body_of.of_item[vertex]].points;
    index[vertex] = static_cast<int>(points.size());
    points.push_back(mesh.points[vertex]);
  }
  for (const auto& [a, b, c] : mesh.triangles)
    bodies[body_of.of_item[a]].triangles.push_back({index[a], index[b], index[c]});
  std::erase_if(bodies, [](const Scan& body) { return body.triangles.empty(); });
  sort_by(
      bodies, [](const Scan& body) { return body.triangles.size(); }, Order::falling);
  return bodies;
}

double surface_area(const Scan& mesh) {
  return parallel_sum(mesh.triangles.size(), 0.0,
                      [&](std::size_t t) { return area_vector(mesh, mesh.triangles[t]).norm(); });
}

double signed_volume(const Scan& mesh) {
  const Vec3 apex = bounding_box(mesh.points).center();
  return parallel_sum(mesh.triangles.size(), 0.0, [&](std::size_t t) {
    const Triangle& triangle = mesh.triangles[t];
    return area_vector(mesh, triangle).dot(mesh.points[triangle[0]] - apex) / 3;
  });
}

std::vector<Vec3> vertex_normals(const Scan& mesh) {
  std::vector<Vec3> normals(mesh.points.size(), Vec3::Zero());
  for (const Triangle& triangle : mesh.triangles) {
    const Vec3 normal = area_vector(mesh, triangle);
    for (const int vertex : triangle) normals[vertex] += normal;
  }
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

std::vector<Vec3> broad_normals(const Scan& mesh, int rings) {
  std::vector<Vec3> normals = vertex_normals(mesh);
  for (int ring = 0; ring < rings; ++ring) {
    std::vector<Vec3> sums(normals.size(), Vec3::Zero());
    for (const auto& [a, b, c] : mesh.triangles)
      for (const int vertex : {a, b, c}) sums[vertex] += normals[a] + normals[b] + normals[c];
    for (std::size_t v = 0; v < sums.size(); ++v) normals[v] = sums[v].normalized();
  }
  return normals;
}

}  // namespace nurbify
