#include "part/networks/network_border.h"

namespace nurbify {
namespace {

int label_across(const LabelledMesh& labelled, int half_edge) {
  const int twin = labelled.mesh.twins[half_edge];
  return twin < 0 ? -1 : labelled.regions.of_triangle[twin / 3];
}

std::vector<int> half_edges_round(const LabelledMesh& labelled, int region) {
  std::vector<int> half_edges;
  for (int h = 0; h < labelled.mesh.twins.size(); ++h)
    if (labelled.regions.of_triangle[h / 3] == region && label_across(labelled, h) != region) half_edges.push_back(h);
  return half_edges;
}

std::vector<Vec3> middles_of(const Scan& mesh, const std::vector<int>& half_edges) {
  std::vector<Vec3> middles;
  for (const int h : half_edges) middles.emplace_back(mesh.points[tail(mesh, h)] + edge_vector(mesh, h) / 2);
  return middles;
}

}  // namespace

NetworkBorder::NetworkBorder(const LabelledMesh& labelled, int region)
    : labelled_(labelled),
      half_edges_(half_edges_round(labelled, region)),
      middles_(middles_of(labelled.mesh, half_edges_)),
      index_(middles_) {}

int NetworkBorder::neighbour_at(const Vec3& point, const Vec3& along) const {
  constexpr int candidates = 12;
  std::vector<Neighbour> near;
  index_.nearest(point, candidates, near);
  const auto found = std::ranges::find_if(
      near, [&](const Neighbour& one) { return edge_vector(labelled_.mesh, half_edges_[one.index]).dot(along) > 0; });
  return label_across(labelled_, half_edges_[(found == near.end() ? near[0] : *found).index]);
}

}  // namespace nurbify
