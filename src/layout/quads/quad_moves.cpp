// A move empties a polygon of a few quads and fills it anew, as a fan from one corner or round one or two new nodes.
// That covers the edge and vertex rotations, diagonal collapses and doublet removal of Tarini et al., "Practical Quad
// Mesh Simplification" (2010), and their inverses. The map goes along: both fillings are drawn in one regular polygon.
// Each pass makes the best moves that do not touch one another, and relaxes the map.
#include "layout/quads/quad_moves.h"

#include <map>
#include <set>

#include "core/budget.h"
#include "core/parallel.h"
#include "core/sorting.h"
#include "layout/quads/atlas.h"
#include "layout/quads/refill.h"
#include "layout/quads/relax.h"
#include "layout/quads/wedges.h"

namespace nurbify {
namespace {

constexpr int most_passes = 14, rounds_per_pass = 2, largest_fan = 4;
constexpr double forbidden_cost = 100;  // for each quad that a node lacks
constexpr double border_weight = 1.5, corner_weight = 6, curvature_weight = 0.7, size_weight = 2.5;
constexpr double least_gain = 0.3;
constexpr int new_node = -1, second_new_node = -2;

// `curvature` is that of the surface round the wedge, in right angles.
double cost(const Wedge& wedge, double curvature, int quads) {
  const int excess = quads - wedge.ideal;
  const double weight = wedge.corner ? corner_weight : wedge.on_feature ? border_weight : 1;
  return weight * square(excess) * std::max(1.0, 0.75 * excess) + 2 * curvature_weight * curvature * excess +
         forbidden_cost * std::max(0, wedge.fewest - quads);
}

struct Move {
  int proposer = 0;  // the node round which it was found
  std::vector<int> old_quads;
  std::vector<int> ring;     // the polygon's nodes, anticlockwise
  int centre = new_node;     // the node inside the old quads, if there is one
  std::vector<int> dropped;  // border nodes that vanish from between the ring's last node and its first
  std::vector<Quad> new_quads;
  int pair_toward = -1;  // if there are two new nodes, the ring's node that the first lies toward
  double gain = 0;
};

class Pass {
 public:
  Pass(const WorkingMesh& working, const std::vector<double>& curvatures, DraftLayout& draft)
      : draft_(draft),
        atlas_(draft.quads, draft.creases),
        wedges_(find_wedges(working, draft, atlas_)),
        curvatures_(wedges_.all.size()),
        masses_(draft.quads.size()) {
    CreaseMap renumbered;
    for (int quad = 0; quad < draft.quads.size(); ++quad) {
      const Quad &old = draft.quads[quad], &nodes = atlas_.quads()[quad];
      for (int k = 0; k < 4; ++k)
        if (const auto found = draft.creases.find({old[k], old[(k + 1) % 4]}); found != draft.creases.end())
          renumbered[{nodes[k], nodes[(k + 1) % 4]}] = found->second;
    }
    draft.creases = std::move(renumbered);
    draft.quads = atlas_.quads();
    for (const Quad& quad : draft.quads)
      for (int k = 0; k < 4; ++k) edges_.insert(std::minmax(quad[k], quad[(k + 1) % 4]));
    for (int v = 0; v < draft.places.size(); ++v) {
      const auto& [quad, uv] = draft.places[v];
      masses_[quad] += working.areas[v] / square(working.coarse.mesh.sizes[v]);
      const std::array<double, 4> weights = bilinear_weights(uv);
      for (int k = 0; k < 4; ++k) {
        const int wedge = wedges_.at[quad][k];
        if (!wedges_.all[wedge].corner) curvatures_[wedge] += weights[k] * curvatures[v];
      }
    }
  }

  // False if no move gains.
  bool improve() {
    proposals_.resize(atlas_.stars().size());
    parallel_for(
        proposals_.size(), [&](int node) { propose_round(node); }, 64);
    std::vector<Move> moves;
    for (std::vector<Move>& own : proposals_) std::ranges::move(own, std::back_inserter(moves));
    sort_by(moves, &Move::gain, Order::falling);
    std::vector<bool> touched(atlas_.stars().size());
    std::vector<Refill> refills;
    for (const Move& move : moves) {
      if (std::any_of(move.ring.begin(), move.ring.end(), [&](int node) { return touched[node]; })) continue;
      for (const int node : move.ring) touched[node] = true;
      std::map<int, Vec2> flat{{move.centre, Vec2::Zero()}, {new_node, Vec2::Zero()}};
      for (int i = 0; i < move.ring.size(); ++i)
        flat[move.ring[i]] = Eigen::Rotation2Dd(2 * pi * i / move.ring.size()) * Vec2::UnitX();
      if (move.pair_toward >= 0) {
        flat[new_node] = flat[move.pair_toward] / 4;
        flat[second_new_node] = -flat[new_node];
      }
      for (int i = 0; i < move.dropped.size(); ++i) {
        touched[move.dropped[i]] = true;
        const double share = (i + 1.0) / (move.dropped.size() + 1.0);
        flat[move.dropped[i]] = (1 - share) * flat[move.ring.back()] + share * flat[move.ring.front()];
      }
      refills.push_back({move.old_quads, move.new_quads, std::move(flat)});
    }
    apply_refills(refills, draft_.quads, draft_.places);
    return !moves.empty();
  }

 private:
  // The polygons made of consecutive quads round the node.
  void propose_round(int node) {
    const Star& star = atlas_.stars()[node];
    const int valence = star.valence();
    const auto polygon = [&](int first, int count, bool closed) {
      Move move{node};
      int last = 0;
      for (int i = first; i < first + count; ++i) {
        const auto& [quad, corner] = star.sectors[i % valence];
        move.old_quads.push_back(quad);
        for (const int k : {1, 2}) move.ring.push_back(draft_.quads[quad][(corner + k) % 4]);
        last = draft_.quads[quad][(corner + 3) % 4];
      }
      if (closed) move.centre = node;
      if (!closed) move.ring.insert(move.ring.end(), {last, node});
      return move;
    };
    const auto spans_crease = [&](int first, int count) {
      return std::ranges::any_of(star.creases,
                                 [&](int sector) { return (sector - first - 1 + valence) % valence < count - 1; });
    };
    if (!star.border && star.creases.empty()) propose_fillings(polygon(0, valence, true));
    for (int count = 2; count <= std::min(largest_fan, valence - !star.border); ++count)
      for (int first = 0; first < (star.border ? valence - count + 1 : valence); ++first)
        if (!spans_crease(first, count)) propose_fillings(polygon(first, count, false));
    if (star.border && valence > 1 && star.creases.empty())
      for (const int shift : {0, 1}) propose_dropping(polygon(0, valence, false), shift);
  }

  // Of all the quads round a border node: drops the node with a neighbour on the border that has but one quad.
  void propose_dropping(Move move, int shift) {
    std::rotate(move.ring.begin(), move.ring.begin() + shift, move.ring.end());
    move.dropped.assign(move.ring.end() - 2, move.ring.end());
    move.ring.erase(move.ring.end() - 2, move.ring.end());
    if (atlas_.stars()[move.dropped[shift]].valence() > 1 ||
        edges_.contains(std::minmax(move.ring.front(), move.ring.back())))
      return;
    for (const int node : move.dropped)
      if (wedges_.all[wedge_of(move, node)].corner) return;
    propose_fillings(std::move(move));
  }

  void propose_fillings(Move move) {
    const int count = static_cast<int>(move.ring.size());
    if (std::ranges::any_of(move.ring, [&](int node) { return std::ranges::count(move.ring, node) > 1; })) return;
    const auto at = [&](int i) { return move.ring[i % count]; };
    const auto is_starved = [&](int node) { return wedges_.all[wedge_of(move, node)].is_starved(); };
    for (int apex = 0; apex < count; ++apex) {
      move.new_quads.clear();
      bool doubled = false;
      for (int i = apex + 1; i + 2 < apex + count; i += 2) {
        move.new_quads.push_back({at(apex), at(i), at(i + 1), at(i + 2)});
        doubled |= i > apex + 1 && edges_.contains(std::minmax({at(apex), at(i)}));
      }
      if (!doubled) consider(move, 0);
    }
    for (int parity = 0; parity < 2 && count > 4; ++parity) {
      move.new_quads.clear();
      for (int i = parity; i < count; i += 2) move.new_quads.push_back({new_node, at(i), at(i + 1), at(i + 2)});
      consider(move, count / 2);
    }
    // With one new node or none, a node on a crease gains a quad only at the cost of the next.
    for (int i = 0; i < 3 && count == 6 && std::ranges::any_of(move.ring, is_starved); ++i) {
      move.new_quads = {{new_node, at(i + 5), at(i), at(i + 1)},
                        {new_node, at(i + 1), at(i + 2), second_new_node},
                        {second_new_node, at(i + 2), at(i + 3), at(i + 4)},
                        {second_new_node, at(i + 4), at(i + 5), new_node}};
      move.pair_toward = at(i);
      consider(move, 3);
    }
  }

  // Of a node of the old quads. No crease runs between them, so all meet it in one wedge.
  int wedge_of(const Move& move, int node) const {
    for (const int quad : move.old_quads)
      for (int k = 0; k < 4; ++k)
        if (draft_.quads[quad][k] == node) return wedges_.at[quad][k];
    return -1;
  }

  double cost_now(int wedge) const { return cost(wedges_.all[wedge], curvatures_[wedge], wedges_.all[wedge].valence); }

  void consider(Move& move, int centre_valence) {
    double gain = 0, centre_curvature = 0;
    for (const int node : move.ring) {
      const int wedge = wedge_of(move, node);
      int valence = wedges_.all[wedge].valence;
      for (const int quad : move.old_quads) valence -= std::ranges::count(draft_.quads[quad], node);
      for (const Quad& quad : move.new_quads) valence += std::ranges::count(quad, node);
      gain += cost_now(wedge) - cost(wedges_.all[wedge], curvatures_[wedge], valence);
      centre_curvature += curvatures_[wedge] / move.ring.size();
    }
    for (const int node : move.dropped) gain += cost_now(wedge_of(move, node));
    if (move.centre != new_node) {
      centre_curvature = curvatures_[wedge_of(move, move.centre)];
      gain += cost_now(wedge_of(move, move.centre));
    }
    if (centre_valence > 0) gain -= (move.pair_toward < 0 ? 1 : 2) * cost({}, centre_curvature, centre_valence);

    double mass = 1e-3;
    for (const int quad : move.old_quads) mass += masses_[quad];
    const auto size_cost = [&](double quads) { return size_weight * quads * square(std::log(mass / quads)); };
    move.gain = gain + size_cost(move.old_quads.size()) - size_cost(move.new_quads.size());
    if (move.gain > least_gain) proposals_[move.proposer].push_back(move);
  }

  DraftLayout& draft_;
  Atlas atlas_;
  Wedges wedges_;
  std::vector<double> curvatures_;  // of each wedge
  std::set<std::pair<int, int>> edges_;
  std::vector<double> masses_;                // of each quad, its area over the wanted area
  std::vector<std::vector<Move>> proposals_;  // of each node
};

}  // namespace

void improve_quads(const WorkingMesh& working, DraftLayout& draft, const Progress& progress) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const std::vector<bool> border = border_vertices(mesh), on_crease = crease_vertices(mesh);
  std::vector<double> curvatures = angle_sums(mesh);
  for (int v = 0; v < curvatures.size(); ++v)
    curvatures[v] = working.corner_quads[v] > 0 || on_crease[v] ? 0 : (border[v] ? 2 : 4) - curvatures[v] / (pi / 2);

  for (int pass = 0; pass < most_passes && Pass(working, curvatures, draft).improve(); ++pass) {
    progress.report("improving the layout");
    relax_layout(working, draft, rounds_per_pass);
    progress.budget().spend(Work::relaxed_vertex, static_cast<double>(mesh.points.size()));
  }
}

}  // namespace nurbify
