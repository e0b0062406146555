// The subdivision is that of Attene et al., "Edge-Sharpener" (2003). It leaves slivers where a vertex lay close to the
// edge, and new vertices out of order along it, so both are then relaxed within their planes.
#include "clean/sharpen.h"

#include "clean/chamfers.h"
#include "mesh/topology.h"

namespace nurbify {
namespace {

constexpr double least_corner_volume = 0.15;  // of the box on three unit normals
constexpr double farthest_corner = 2;         // in the longest edges of its triangle
constexpr int relaxing_rounds = 8, smoothing_rounds = 2, pushing_sweeps = 4;
constexpr double most_turned = 0.02;  // triangles, for each new vertex on an edge
constexpr double least_height = 0.2;  // of a triangle, over its base

class Sharpener {
 public:
  Sharpener(const HalfEdgeMesh& mesh, const Chamfers& chamfers)
      : old_(mesh),
        normals_(chamfers.normals),
        old_border_(border_vertices(mesh)),
        mesh_(Scan{mesh.points}),
        middles_(mesh.twins.size(), -1) {
    for (int h = 0; h < mesh.twins.size(); ++h) {
      if (!chamfers.crosses[h] || mesh.twins[h] > h) continue;
      middles_[h] = static_cast<int>(mesh_.points.size());
      if (mesh.twins[h] >= 0) middles_[mesh.twins[h]] = middles_[h];
      const Vec3 middle = old_.points[tail(old_, h)] + edge_vector(old_, h) / 2;
      mesh_.points.push_back(onto_edge(middle, edge_points_.emplace_back(EdgePoint{h})));
    }
    for (int t = 0; t < old_.triangles.size(); ++t) divide(t);
  }

  // Nothing if many triangles stay turned over: then the faces were not told apart well.
  std::optional<HalfEdgeMesh> relaxed() && {
    mesh_.reconnect();
    const std::vector<int> sliding = sliding_vertices();
    for (int round = 0; round < relaxing_rounds + smoothing_rounds; ++round) {
      for (std::size_t k = 0; k < edge_points_.size(); ++k) {
        const std::vector<int>& ends = edge_points_[k].neighbours;
        if (ends.size() < 2) continue;
        Vec3& point = mesh_.points[old_.points.size() + k];
        const Vec3 between = (mesh_.points[ends[0]] + mesh_.points[ends[1]]) / 2;
        point = round < relaxing_rounds ? onto_edge(between, edge_points_[k]) : Vec3((point + between) / 2);
      }
      for (const int vertex : sliding) slide(vertex);
    }
    // Each triangle has an old vertex, and those come first.
    const auto is_turned = [&](const Triangle& triangle) {
      return area_vector(mesh_, triangle).dot(normals_[std::ranges::min(triangle)]) < 0;
    };
    if (std::ranges::count_if(mesh_.triangles, is_turned) > most_turned * edge_points_.size()) return std::nullopt;
    return std::move(mesh_);
  }

 private:
  // These follow the old vertices, and the corners follow them.
  struct EdgePoint {
    int half_edge;
    std::vector<int> neighbours;  // along the sharp edge
  };

  Vec3 onto_edge(const Vec3& near, const EdgePoint& point) const {
    const int a = tail(old_, point.half_edge), b = head(old_, point.half_edge);
    return onto_both_planes(near, old_.points[a], normals_[a], old_.points[b], normals_[b]);
  }

  // The old vertices beside a sharp edge, and one ring more round a corner.
  std::vector<int> sliding_vertices() const {
    std::vector<bool> slides(mesh_.points.size());
    for (std::size_t v = old_.points.size(); v < mesh_.points.size(); ++v) {
      for (const int h : mesh_.leaving(v)) {
        slides[head(mesh_, h)] = true;
        if (v < old_.points.size() + edge_points_.size()) continue;
        for (const int further : mesh_.leaving(head(mesh_, h))) slides[head(mesh_, further)] = true;
      }
    }
    std::vector<int> vertices;
    for (int v = 0; v < old_.points.size(); ++v)
      if (slides[v] && !old_border_[v]) vertices.push_back(v);
    return vertices;
  }

  // To the middle of its neighbours. At a hollow corner that lies outside the face, so the far side of each triangle
  // then pushes it back, the sharp edges last.
  void slide(int vertex) {
    const HalfEdgeMesh::Star spokes = mesh_.leaving(vertex);
    const auto count = static_cast<double>(std::ranges::distance(spokes));
    const Vec3& normal = normals_[vertex];
    Vec3& point = mesh_.points[vertex];
    Vec3 move = Vec3::Zero();
    for (const int h : spokes) move += edge_vector(mesh_, h) / count;
    point += move - move.dot(normal) * normal;
    for (int sweep = 1; sweep <= pushing_sweeps; ++sweep) {
      for (const int h : spokes) {
        const int far = next_half_edge(h);
        if (sweep == pushing_sweeps && std::min(tail(mesh_, far), head(mesh_, far)) < old_.points.size()) continue;
        const Vec3 inward = normal.cross(edge_vector(mesh_, far)).normalized();
        point += std::max(0.0, least_height * edge_length(mesh_, far) + inward.dot(edge_vector(mesh_, h))) * inward;
      }
    }
  }

  void link(int point, int neighbour) { edge_points_[point - old_.points.size()].neighbours.push_back(neighbour); }

  void divide(int t) {
    const std::span middles = std::span(middles_).subspan(3L * t, 3);
    const auto whole_sides = std::ranges::count(middles, -1);
    if (whole_sides == 3) return mesh_.triangles.push_back(old_.triangles[t]);
    if (whole_sides == 0) return divide_round_corner(t);
    int h = 3 * t;  // the side that is unlike the other two
    while ((middles_[h] < 0) != (whole_sides == 1)) ++h;
    const int a = tail(old_, h), b = head(old_, h), c = old_.apex(h);
    if (whole_sides == 2) {
      mesh_.triangles.insert(mesh_.triangles.end(), {{a, middles_[h], c}, {middles_[h], b, c}});
      return;
    }
    const int bc = middles_[next_half_edge(h)], ca = middles_[previous_half_edge(h)];
    const bool cut_from_a = (old_.points[a] - mesh_.points[bc]).norm() < (old_.points[b] - mesh_.points[ca]).norm();
    mesh_.triangles.insert(mesh_.triangles.end(),
                           {{ca, bc, c}, {a, b, cut_from_a ? bc : ca}, {cut_from_a ? a : b, bc, ca}});
    link(bc, ca);
    link(ca, bc);
  }

  // Where the planes of a triangle's vertices meet; or, if that is no sure point, amid the new vertices on its sides.
  Vec3 corner_of(int t) const {
    Eigen::Matrix3d normals;
    Vec3 offsets, middle = Vec3::Zero();
    for (int k = 0; k < 3; ++k) {
      const int vertex = old_.triangles[t][k];
      normals.row(k) = normals_[vertex];
      offsets[k] = normals_[vertex].dot(old_.points[vertex]);
      middle += mesh_.points[middles_[3 * t + k]] / 3;
    }
    if (std::abs(normals.determinant()) < least_corner_volume) return middle;
    const Vec3 corner = normals.inverse() * offsets;
    return (corner - middle).norm() < farthest_corner * longest_edge(old_, t) ? corner : middle;
  }

  void divide_round_corner(int t) {
    const int corner = static_cast<int>(mesh_.points.size());
    mesh_.points.push_back(corner_of(t));
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      mesh_.triangles.insert(mesh_.triangles.end(),
                             {{tail(old_, h), middles_[h], corner}, {middles_[h], head(old_, h), corner}});
      link(middles_[h], corner);
    }
  }

  const HalfEdgeMesh& old_;
  const std::vector<Vec3>& normals_;
  std::vector<bool> old_border_;
  HalfEdgeMesh mesh_;
  std::vector<int> middles_;  // the new vertex on each old half-edge, or -1
  std::vector<EdgePoint> edge_points_;
};

}  // namespace

std::optional<HalfEdgeMesh> sharpened(const HalfEdgeMesh& mesh, double tolerance, double noise) {
  const Chamfers chamfers = find_chamfers(mesh, tolerance, noise);
  if (chamfers.crosses.empty()) return std::nullopt;
  return Sharpener(mesh, chamfers).relaxed();
}

}  // namespace nurbify
