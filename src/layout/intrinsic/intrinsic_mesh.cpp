// Lengths are mollified as in Sharp and Crane, "A Laplacian for Nonmanifold Triangle Meshes" (2020).
#include "layout/intrinsic/intrinsic_mesh.h"

#include <numeric>

namespace nurbify {
namespace {

constexpr double mollification = 1e-4;  // of the mean edge
constexpr double least_weight = 0.02, greatest_weight = 20;

}  // namespace

double IntrinsicMesh::area(int triangle) const {
  const int first = 3 * triangle;
  const double a = lengths[first], b = lengths[first + 1], c = lengths[first + 2];
  return std::sqrt(std::max(0.0, (a + b + c) * (a + b - c) * (a - b + c) * (b + c - a))) / 4;
}

IntrinsicMesh make_intrinsic(const HalfEdgeMesh& mesh, std::vector<double> sizes, const CreaseMap& creases) {
  std::vector<double> lengths(3 * mesh.triangles.size());
  for (int h = 0; h < lengths.size(); ++h) lengths[h] = edge_length(mesh, h);
  const double trifle = mollification * std::accumulate(lengths.begin(), lengths.end(), 0.0) / lengths.size();
  for (double& length : lengths) length += trifle;
  std::vector<char> marks(lengths.size());
  for (int h = 0; h < marks.size(); ++h)
    if (const auto found = creases.find({tail(mesh, h), head(mesh, h)}); found != creases.end())
      marks[h] = static_cast<char>(found->second);
  return {mesh, std::move(lengths), std::move(sizes), std::move(marks)};
}

std::vector<WeightedEdge> weighted_edges(const IntrinsicMesh& mesh) {
  const auto half_cotangent = [&](int h) {
    if (h < 0) return 0.0;
    const double cosine = mesh.opposite_cosine(h);
    return cosine / std::sqrt(std::max(1 - cosine * cosine, 1e-12)) / 2;
  };
  std::vector<WeightedEdge> edges;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] > h) continue;
    const double weight = half_cotangent(h) + half_cotangent(mesh.twins[h]);
    edges.push_back({h, tail(mesh, h), head(mesh, h), std::clamp(weight, least_weight, greatest_weight)});
  }
  return edges;
}

std::vector<double> vertex_areas(const IntrinsicMesh& mesh) {
  std::vector<double> areas(mesh.points.size());
  for (int t = 0; t < mesh.triangles.size(); ++t)
    for (const int vertex : mesh.triangles[t]) areas[vertex] += mesh.area(t) / 3;
  return areas;
}

std::vector<double> angle_sums(const IntrinsicMesh& mesh) {
  std::vector<double> sums(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) sums[tail(mesh, h)] += mesh.angle(h);
  return sums;
}

std::vector<bool> crease_vertices(const IntrinsicMesh& mesh) {
  std::vector<bool> on_crease(mesh.points.size());
  for (int h = 0; h < mesh.creases.size(); ++h)
    if (mesh.creases[h] > 0) on_crease[tail(mesh, h)] = true;
  return on_crease;
}

std::vector<bool> crease_corners(const IntrinsicMesh& mesh) {
  const std::vector<bool> border = border_vertices(mesh);
  std::vector<bool> corners(mesh.points.size());
  std::vector<int> degrees(mesh.points.size());
  for (int h = 0; h < mesh.creases.size(); ++h) {
    if (mesh.creases[h] == 0) continue;
    ++degrees[tail(mesh, h)];
    if (mesh.creases[h] != straight_quads) corners[tail(mesh, h)] = true;
  }
  for (int v = 0; v < degrees.size(); ++v)
    if (degrees[v] > 0 && (degrees[v] != 2 || border[v])) corners[v] = true;
  return corners;
}

std::vector<WeightedEdge> smooth_edges(const IntrinsicMesh& mesh) {
  const std::vector<bool> on_crease = crease_vertices(mesh);
  std::vector<WeightedEdge> edges = weighted_edges(mesh);
  std::erase_if(edges, [&](const WeightedEdge& edge) { return on_crease[edge.from] || on_crease[edge.to]; });
  return edges;
}

}  // namespace nurbify
