// A matching of greatest weight in the dual graph, as in Remacle et al., "Blossom-Quad" (2012). By Petersen's theorem a
// closed mesh has a perfect matching; applied to the mesh and its mirror image, the theorem gives an open mesh a
// matching that leaves out only triangles on the border. The weights make such a matching win over all others.
#include "layout/quads/pairing.h"

#include "layout/quads/matching.h"

namespace nurbify {
namespace {

constexpr long long cost_steps = 1000;  // integer weights keep the matching exact
constexpr long long inner_triangle_reward = 1LL << 36;
constexpr double border_triangle_reward = 4;  // in squared radians, as the costs are
constexpr double crease_split_cost = 10;

int border_edge(const IntrinsicMesh& mesh, int triangle) {
  for (int h = 3 * triangle; h < 3 * triangle + 3; ++h)
    if (mesh.twins[h] < 0) return h;
  return -1;
}

// The squared departures from right angles in the quad that has the half-edge as a diagonal.
double pair_cost(const IntrinsicMesh& mesh, int h) {
  double cost = 0;
  for (const int half : {h, mesh.twins[h]}) {
    cost += square(mesh.angle(previous_half_edge(half)) - pi / 2);
    cost += square(mesh.angle(half) + mesh.angle(next_half_edge(mesh.twins[half])) - pi / 2);
  }
  return cost;
}

// For each triangle, its half-edge that becomes a diagonal or, if it is a crease, is split; or -1.
std::vector<int> match(const IntrinsicMesh& mesh) {
  const auto reward = [&](int h) {
    return border_edge(mesh, h / 3) < 0 ? inner_triangle_reward : std::llround(border_triangle_reward * cost_steps);
  };
  std::vector<MatchingEdge> edges;
  std::vector<int> half_edges;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int twin = mesh.twins[h];
    if (twin < h) continue;
    const double cost = mesh.creases[h] > 0 ? crease_split_cost - mesh.span(h) : pair_cost(mesh, h);
    edges.push_back({h / 3, twin / 3, reward(h) + reward(twin) - std::llround(cost_steps * cost)});
    half_edges.push_back(h);
  }
  std::vector<int> diagonals(mesh.triangles.size(), -1);
  for (const int e : heaviest_matching(static_cast<int>(diagonals.size()), edges))
    for (const int h : {half_edges[e], mesh.twins[half_edges[e]]}) diagonals[h / 3] = h;
  return diagonals;
}

}  // namespace

DraftLayout pair_triangles(const Decimation& coarse) {
  const IntrinsicMesh& mesh = coarse.mesh;
  const std::vector<int> diagonals = match(mesh);
  DraftLayout draft;
  std::vector<int> quad_of(diagonals.size());
  int nodes = static_cast<int>(mesh.points.size());
  for (int h = 0; h < mesh.creases.size(); ++h)
    if (mesh.creases[h] > 0)
      draft.creases[{tail(mesh, h), head(mesh, h)}] = static_cast<unsigned char>(mesh.creases[h]);
  const auto is_lone = [&](int t) { return diagonals[t] < 0 || mesh.creases[diagonals[t]] > 0; };
  for (int t = 0; t < diagonals.size(); ++t) {
    const int h = diagonals[t] < 0 ? border_edge(mesh, t) : diagonals[t];
    const int earlier = mesh.twins[h] >= 0 && mesh.twins[h] < h ? quad_of[mesh.twins[h] / 3] : -1;
    if (!is_lone(t) && earlier >= 0) {
      quad_of[t] = earlier;
      continue;
    }
    quad_of[t] = static_cast<int>(draft.quads.size());
    const int fourth = earlier >= 0 ? draft.quads[earlier][1] : is_lone(t) ? nodes++ : mesh.apex(mesh.twins[h]);
    split_crease(draft.creases, tail(mesh, h), head(mesh, h), fourth);
    draft.quads.push_back({tail(mesh, h), fourth, head(mesh, h), mesh.apex(h)});
  }
  for (const auto& [t, weights] : coarse.anchors) {
    const Quad& quad = draft.quads[quad_of[t]];
    std::array<double, 4> shares{};
    for (int k = 0; k < 3; ++k)
      shares[std::find(quad.begin(), quad.end(), mesh.triangles[t][k]) - quad.begin()] = weights[k];
    // In a lone triangle, the middle of the edge from corner 0 to corner 2 is drawn out to corner 1.
    const double drawn = is_lone(t) ? std::min(shares[0], shares[2]) : 0;
    const Vec2 uv(shares[1] + shares[2] + drawn, shares[2] + shares[3] - drawn);
    draft.places.push_back({quad_of[t], uv.cwiseMax(0).cwiseMin(1)});
  }
  return draft;
}

}  // namespace nurbify
