#include "part/networks/network_border.h"

#include "features/relabel.h"

namespace nurbify {
namespace {

std::vector<int> half_edges_round(const LabelledMesh& labelled, int region) {
  std::vector<int> half_edges = label_borders(labelled.mesh, labelled.regions.of_triangle);
  std::erase_if(half_edges, [&](int h) { return labelled.regions.of_triangle[h / 3] != region; });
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
  return label_across(labelled_.mesh, labelled_.regions.of_triangle,
                      half_edges_[(found == near.end() ? near[0] : *found).index]);
}

}  // namespace nurbify
