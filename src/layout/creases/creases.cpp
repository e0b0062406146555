// The sharp and the crisp edges are taken first. Whole chains then vote, and those that are short, shallow or ragged
// go. A machined part is left with most of its sharp edges, and an organic shape with a few of many, which are
// therefore dropped too.
#include "layout/creases/creases.h"

#include <queue>

#include "core/disjoint_sets.h"
#include "layout/creases/chains.h"
#include "layout/creases/edge_bends.h"
#include "scan/neighbours.h"
#include "scan/scales.h"

namespace nurbify {

struct SharpEdges {
  double feature_scale = 0, sharp_angle = 0;
  std::vector<FlatPatch> facets;
  std::set<int> crisp, kept;  // half-edges
};

namespace {

// An edge that bends by the first is sharp by itself. Down to the second it can carry on a network of sharp ones.
constexpr double automatic_angle = radians(38), fading_angle = radians(16);

// Which chains are edges of the part. Lengths are in feature scales.
constexpr double shortest_spur = 20, shortest_loop = 25;  // shorter ones are chips and pits
constexpr double shortest_network = 70;                   // of sharp edges that hang together
constexpr double least_crisp_share = 0.6;                 // of a chain's length; the rest may be worn
constexpr double narrowest_face = 4;                      // between two chains that are not one edge seen twice
constexpr double hairpin_width = 6;                       // of a chain that doubles back round a flaw
constexpr double widest_spike = 20;                       // of a network that only runs along a needle

// How they are completed, and made fit for patches.
constexpr double longest_bridge = 150, widest_bridge_turn = radians(60);  // over a stretch where an edge is worn away
constexpr double flat_bridge_cost = 8;                                    // of a flat edge, beside a sharp one
constexpr double cusp_angle = radians(20), greatest_cusp_bend = radians(60);
constexpr double narrowest_wedge = 10;                                 // at a cusp, that a patch can fill
constexpr double tight_turn = radians(45), corner_turn = radians(75);  // over the long reach
constexpr double widest_jag = 3;  // a triangle that a rounded crease may be led across
constexpr int straightening_rounds = 3;

// A chain is exact, as from CAD, if it is even, crisp all along, and bends as the mesh's own triangles do. Any other is
// rounded, and a smooth seam may stand in for it.
constexpr double greatest_jaggedness = 0.6, least_exact_crisp_share = 0.95, greatest_exact_misfit = 0.2;

// Whether the mesh is of a machined part, on which most sharp edges are long and clean.
constexpr double least_kept_share = 0.45;   // of the length of all sharp edges
constexpr double clear_kept_share = 0.6;    // the same, below which lone strokes are taken for folds of skin or cloth
constexpr double least_total_length = 0.5;  // of the diagonal
constexpr double step_share = 0.02, step_tolerances = 4;  // of the diagonal; in tolerances: the steps of a CT scan

class CreaseFinder {
 public:
  CreaseFinder(const HalfEdgeMesh& mesh, SharpEdges edges)
      : mesh_(mesh),
        feature_scale_(edges.feature_scale),
        sharp_angle_(edges.sharp_angle),
        bends_(mesh, std::move(edges.facets), feature_scale_, sharp_angle_),
        crisp_(std::move(edges.crisp)),
        kept_(std::move(edges.kept)) {}

  SharpEdges find(const LayoutOptions& options) {
    const std::optional<double>& angle = options.crease_angle;
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      if (mesh_.twins[h] < h || bend(h) < angle.value_or(fading_angle)) continue;
      const bool crisp = bends_.is_crisp(h), sharp = bends_.is_sharp(h);
      if (sharp) sharp_length_ += edge(h).norm();
      if (crisp) crisp_.insert({h, mesh_.twins[h]});
      if (crisp || sharp) kept_.insert({h, mesh_.twins[h]});
    }
    drop_chains([&](const Chain& chain) { return is_scrap(chain); });
    drop_doubles();
    drop_chains([&](const Chain& chain) { return crisp_share(chain) < least_crisp_share; });
    drop_scraps();
    drop_small_networks();
    if (!angle) keep_only_if_machined(options.tolerance);
    cut_hairpins();
    drop_scraps();
    bridge_gaps();
    drop_doubles();
    open_cusps();
    drop_chains([&](const Chain& chain) { return is_rounded(chain) && is_tightly_curved(chain); });
    if (kept_.empty()) return {};
    return {feature_scale_, sharp_angle_, bends_.facets(), std::move(crisp_), std::move(kept_)};
  }

  CreaseMap choose(const std::vector<Vec3>& trouble) {
    drop_rounded_near(trouble);
    for (int round = 0; round < straightening_rounds; ++round) straighten();
    return map_creases(mesh_, bends_.facets(), kept_, feature_scale_);
  }

 private:
  Vec3 edge(int h) const { return edge_vector(mesh_, h); }
  double bend(int h) const { return bends_.bend(h); }

  double kept_length() const {
    double length = 0;
    for (const int h : kept_) length += edge(h).norm() / 2;
    return length;
  }

  double crisp_share(const Chain& chain) const {
    double crisp_length = 0;
    for (const int h : chain.half_edges) crisp_length += crisp_.contains(h) ? edge(h).norm() : 0;
    return crisp_length / chain.length;
  }

  bool is_rounded(const Chain& chain) const {
    const auto own_normal = [&](int h) { return area_vector(mesh_, mesh_.triangles[h / 3]); };
    double misfit = 0;
    for (const int h : chain.half_edges)
      misfit +=
          edge(h).norm() *
          std::abs(angle_between(own_normal(h), own_normal(mesh_.twins[h])) / std::max(bend(h), fading_angle) - 1);
    return misfit > greatest_exact_misfit * chain.length || crisp_share(chain) < least_exact_crisp_share ||
           chain.jaggedness() > greatest_jaggedness;
  }

  // Whether it turns faster than the smallest patches can, other than at a corner.
  bool is_tightly_curved(const Chain& chain) const {
    const double reach = long_reach * feature_scale_;
    double length = 0;
    for (int i = 1; i < chain.half_edges.size(); ++i)
      if (chain.turn(i, reach) > tight_turn) length += edge(chain.half_edges[i]).norm();
    double corners = 0;
    for (int i = 1; i < chain.half_edges.size(); ++i)
      corners += chain.turn(i, reach) > corner_turn && chain.turn(i, reach / 3) > corner_turn;
    return length > (1 + corners) * reach;
  }

  bool is_scrap(const Chain& chain) const {
    if (chain.points.front() == chain.points.back()) return chain.length < shortest_loop * feature_scale_;
    return std::min(chain.first_degree, chain.last_degree) == 1 &&
           (chain.length < shortest_spur * feature_scale_ || chain.half_edges.size() == 1);
  }

  void drop(int h) {
    for (const int half : {h, mesh_.twins[h]}) kept_.erase(half);
  }

  // False if there were none to drop.
  template <class Test>
  bool drop_chains(const Test& unwanted) {
    const std::size_t before = kept_.size();
    for (const Chain& chain : find_chains(mesh_, kept_)) {
      if (!unwanted(chain)) continue;
      for (const int h : chain.half_edges) drop(h);
    }
    return kept_.size() < before;
  }

  void drop_scraps() {
    while (drop_chains([&](const Chain& chain) { return is_scrap(chain); })) continue;
  }

  void keep_only_if_machined(double tolerance) {
    drop_spikes();
    if (kept_length() < clear_kept_share * sharp_length_)
      drop_chains([](const Chain& chain) { return chain.first_degree == 1 && chain.last_degree == 1; });
    const double length = kept_length(),
                 least = std::max(least_kept_share * sharp_length_, least_total_length * diagonal(mesh_));
    // Creases as close together as this are the steps of a CT scan.
    const double least_spacing = std::max(step_tolerances * tolerance, step_share * diagonal(mesh_));
    if (length < least || length * least_spacing > surface_area(mesh_)) kept_.clear();
    // Rounded creases that branch so often are the raggedness of a mesh.
    const std::vector<Chain> chains = find_chains(mesh_, kept_);
    const auto rounded = std::ranges::count_if(chains, [&](const Chain& chain) { return is_rounded(chain); });
    if (4 * rounded >= std::ssize(chains) &&
        length < static_cast<double>(chains.size()) * shortest_network * feature_scale_)
      kept_.clear();
  }

  // Networks that branch, and yet keep close to one line.
  void drop_spikes() {
    DisjointSets networks = find_networks();
    std::map<int, std::vector<Vec3>> points;
    for (const int h : kept_) points[networks.root(tail(mesh_, h))].push_back(mesh_.points[tail(mesh_, h)]);
    std::map<int, double> widths;
    for (const auto& network : points) {
      const auto farthest = [&](const Vec3& from) {
        return std::ranges::max(network.second, {}, [&](const Vec3& point) { return (point - from).norm(); });
      };
      const Vec3 end = farthest(network.second[0]), axis = (farthest(end) - end).normalized();
      for (const Vec3& point : network.second)
        widths[network.first] = std::max(widths[network.first], (point - end).cross(axis).norm());
    }
    drop_chains([&](const Chain& chain) {
      return std::max(chain.first_degree, chain.last_degree) > 1 &&
             widths[networks.root(tail(mesh_, chain.half_edges[0]))] < widest_spike * feature_scale_;
    });
  }

  DisjointSets find_networks() const {
    DisjointSets networks(static_cast<int>(mesh_.points.size()));
    for (const int h : kept_) networks.join(tail(mesh_, h), head(mesh_, h));
    return networks;
  }

  // A shallow crease that joins a sharper one at a tangent stops short, as no patch fits the tip between them.
  void open_cusps() {
    std::map<int, std::vector<Chain>> leaving;
    for (const Chain& chain : find_chains(mesh_, kept_))
      for (const Chain& way : {chain, chain.reversed(mesh_)})
        if (way.first_degree > 2) leaving[tail(mesh_, way.half_edges[0])].push_back(way);
    for (const auto& [vertex, chains] : leaving) {
      for (const Chain& chain : chains) {
        for (const Chain& other : chains) {
          const auto heading = [&](const Chain& way) { return way.chord(0, 1, long_reach * feature_scale_); };
          if (bend(chain.half_edges[0]) >= std::min(greatest_cusp_bend, bend(other.half_edges[0])) ||
              angle_between(heading(chain), heading(other)) > cusp_angle)
            continue;
          for (std::size_t i = 0; i < chain.half_edges.size(); ++i) {
            const Vec3 way = chain.points[i] - chain.points[0];
            if (way.cross(other.chord(0, 1, way.norm()).normalized()).norm() > narrowest_wedge * feature_scale_) break;
            drop(chain.half_edges[i]);
          }
        }
      }
    }
  }

  void drop_rounded_near(const std::vector<Vec3>& trouble) {
    if (trouble.empty()) return drop_scraps();
    const PointIndex index(trouble);
    const auto is_near = [&](const Vec3& point) {
      return index.nearest(point).squared_distance < square(long_reach * feature_scale_);
    };
    drop_chains([&](const Chain& chain) { return is_rounded(chain) && std::ranges::any_of(chain.points, is_near); });
    drop_scraps();
  }

  // Where a rounded crease runs round two sides of a small triangle, the triangle changes sides.
  void straighten() {
    for (const Chain& chain : find_chains(mesh_, kept_)) {
      if (!is_rounded(chain)) continue;
      for (std::size_t i = 1; i < chain.half_edges.size(); ++i) {
        const int in = chain.half_edges[i - 1], out = chain.half_edges[i];
        const int first = next_half_edge(in) == out ? in : mesh_.twins[out],
                  second = first == in ? out : mesh_.twins[in];
        const int third = previous_half_edge(first);
        if (next_half_edge(first) != second || mesh_.twins[third] < 0 || kept_.contains(third) ||
            edge(first).cross(edge(second)).norm() > widest_jag * feature_scale_ * edge(third).norm())
          continue;
        bends_.join_neighbour(first);
        drop(in);
        drop(out);
        kept_.insert({third, mesh_.twins[third]});
        ++i;
      }
    }
  }

  // Of two chains that part and meet again round a sliver, the one that bends more stays.
  void drop_doubles() {
    const auto ends = [&](const Chain& chain) -> std::pair<int, int> {
      return std::minmax({tail(mesh_, chain.half_edges.front()), head(mesh_, chain.half_edges.back())});
    };
    const auto strength = [&](const Chain& chain) {
      double sum = 0;
      for (const int h : chain.half_edges) sum += bend(h) * edge(h).norm();
      return std::pair(sum / chain.length, chain.half_edges[0]);
    };
    std::map<std::pair<int, int>, std::vector<Chain>> between;
    for (const Chain& chain : find_chains(mesh_, kept_)) between[ends(chain)].push_back(chain);
    drop_chains([&](const Chain& chain) {
      return std::ranges::any_of(between[ends(chain)], [&](const Chain& other) {
        const Vec3 enclosed = chain.area_vector() - (other.points[0] == chain.points[0] ? 1 : -1) * other.area_vector();
        return strength(other) > strength(chain) && enclosed.norm() < narrowest_face * feature_scale_ * chain.length;
      });
    });
  }

  // A shallow crease counts only as part of a network of sharp ones.
  void drop_small_networks() {
    DisjointSets networks = find_networks();
    std::map<int, double> lengths;
    for (const int h : kept_)
      if (bend(h) >= sharp_angle_) lengths[networks.root(tail(mesh_, h))] += edge(h).norm() / 2;
    drop_chains([&](const Chain& chain) {
      return lengths[networks.root(tail(mesh_, chain.half_edges[0]))] < shortest_network * feature_scale_;
    });
  }

  // A crease that stops is led on along bent edges, however blunt, if it soon meets another.
  void bridge_gaps() {
    std::map<int, int> degrees;
    for (const int h : kept_) ++degrees[tail(mesh_, h)];
    const auto lead_on = [&](int last, const Vec3& behind) {
      if (degrees[head(mesh_, last)] != 1) return;
      for (const int h : way_on(last, -behind, degrees)) {
        kept_.insert({h, mesh_.twins[h]});
        for (const int end : {tail(mesh_, h), head(mesh_, h)}) ++degrees[end];
      }
    };
    for (const Chain& chain : find_chains(mesh_, kept_)) {
      lead_on(mesh_.twins[chain.half_edges.front()], chain.chord(0, 1, long_reach * feature_scale_));
      lead_on(chain.half_edges.back(),
              chain.chord(static_cast<int>(chain.half_edges.size()), -1, long_reach * feature_scale_));
    }
  }

  // The shortest path from the head of `last` to a crease ahead, or none. Edges that bend little count as longer.
  std::vector<int> way_on(int last, const Vec3& ahead, const std::map<int, int>& degrees) const {
    const int start = head(mesh_, last);
    std::map<int, int> arrivals;
    std::priority_queue<std::pair<double, int>> nearest;
    for (nearest.emplace(0, last); !nearest.empty();) {
      const auto [negated, arrival] = nearest.top();
      nearest.pop();
      const int vertex = head(mesh_, arrival);
      if (-negated > longest_bridge * feature_scale_ || !arrivals.emplace(vertex, arrival).second) continue;
      if (const auto met = degrees.find(vertex); vertex != start && met != degrees.end()) {
        if (angle_between(mesh_.points[vertex] - mesh_.points[start], ahead) > widest_bridge_turn) continue;
        std::vector<int> path;
        for (int h = arrival; h != last; h = arrivals[tail(mesh_, h)]) path.push_back(h);
        return path;
      }
      for (int h = next_half_edge(arrival); mesh_.twins[h] >= 0 && h != mesh_.twins[arrival];
           h = next_half_edge(mesh_.twins[h]))
        nearest.emplace(negated - edge(h).norm() * std::clamp(sharp_angle_ / (bend(h) + 1e-9), 1.0, flat_bridge_cost),
                        h);
    }
    return {};
  }

  // Where a chain doubles back close to itself, it has gone round a narrow bevel or a flaw.
  void cut_hairpins() {
    for (const Chain& chain : find_chains(mesh_, kept_)) {
      const int count = static_cast<int>(chain.half_edges.size());
      for (int i = 0; i < count; ++i) {
        double way = 0;
        for (int j = i; j < (chain.is_loop() ? i + count : count) && way < longest_bridge * feature_scale_; ++j) {
          way += edge(chain.half_edges[j % count]).norm();
          const double gap = (chain.points[j % count + 1] - chain.points[i]).norm();
          if (gap > hairpin_width * feature_scale_ || way < 2 * gap + hairpin_width * feature_scale_ ||
              (chain.is_loop() && 2 * way > chain.length))
            continue;
          for (int k = i; k <= j; ++k) drop(chain.half_edges[k % count]);
        }
      }
    }
  }

  const HalfEdgeMesh& mesh_;
  double feature_scale_, sharp_angle_, sharp_length_ = 0;
  EdgeBends bends_;
  std::set<int> crisp_, kept_;  // half-edges
};

}  // namespace

std::shared_ptr<const SharpEdges> find_sharp_edges(const HalfEdgeMesh& mesh, const LayoutOptions& options) {
  double scale = resolved_detail(diagonal(mesh), options.noise);
  if (options.tolerance > 0) scale = std::min(scale, options.tolerance);
  CreaseFinder finder(mesh, {scale, options.crease_angle.value_or(automatic_angle), sharpened_facets(mesh, scale)});
  return std::make_shared<SharpEdges>(finder.find(options));
}

CreaseMap find_creases(const HalfEdgeMesh& mesh, const LayoutOptions& options) {
  if (!options.creases) return {};
  const std::shared_ptr edges = options.sharp_edges ? options.sharp_edges : find_sharp_edges(mesh, options);
  return edges->kept.empty() ? CreaseMap() : CreaseFinder(mesh, *edges).choose(options.trouble);
}

}  // namespace nurbify
