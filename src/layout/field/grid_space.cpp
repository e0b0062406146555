// The image of an edge is the difference of its ends' coordinates plus a whole shift, and shifts add up to zero round
// each triangle. Sites are the vertices that are tied to the grid. Shifts are zero on a forest of shortest paths from
// the sites, so where two trees meet, the shift counts the cells between their sites. A spanning tree of the triangles
// then gives all shifts in terms of a few, as in Eppstein's tree-cotree decomposition (2003).
#include "layout/field/grid_space.h"

#include <numeric>
#include <queue>
#include <set>

#include "core/disjoint_sets.h"

namespace nurbify {
namespace {

constexpr int fewest_cells_round = 3;  // a limb, a handle or a hole
constexpr double longest_floor = 4;    // in patches: sites that are farther apart are in no danger of merging

// A sum of unknown whole vectors, each multiplied by a Gaussian integer.
using Shift = std::map<int, Complex>;

void add(Shift& sum, const Complex& factor, const Shift& shift) {
  for (const auto& [unknown, share] : shift)
    if ((sum[unknown] += factor * share) == 0.0) sum.erase(unknown);
}

double component(const Complex& vector, int axis) { return axis == 0 ? vector.real() : vector.imag(); }
int main_axis(const Complex& vector) { return std::abs(vector.imag()) > std::abs(vector.real()) ? 1 : 0; }

IntegerForm component(const Shift& shift, int axis, int sign = 1) {
  IntegerForm form;
  for (const auto& [unknown, share] : shift)
    for (const int part : {0, 1})
      if (const int factor = static_cast<int>(component(share * quarter_turns(part), axis)); factor != 0)
        form.emplace_back(2 * unknown + part, sign * factor);
  return form;
}

class SpaceBuilder {
 public:
  SpaceBuilder(const WorkingMesh& working, const CrossField& field)
      : mesh_(working.coarse.mesh),
        field_(field),
        vertices_(mesh_.points.size()),
        in_forest_(mesh_.twins.size()),
        shifts_(mesh_.twins.size()) {
    walk_round_vertices();
    tie_sites(working);
    grow_forest();
    space_.clearances = clearances();
    find_shifts();
  }

  GridSpace build() && {
    for (const Vertex& vertex : vertices_) {
      space_.coordinates.push_back({vertex.tied[0] ? -1 : space_.reals++, vertex.tied[1] ? -1 : space_.reals++});
      space_.singular_points += vertex.holonomy != 0 && !vertex.on_feature;
    }
    std::vector<Triplet> entries;
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      for (const int axis : {0, 1}) {
        for (const auto& [corner, sign] : {std::pair(h, -1.0), std::pair(next_half_edge(h), 1.0)})
          for (const int part : {0, 1}) {
            const int unknown = space_.coordinates[tail(mesh_, corner)][part];
            const double factor = sign * component(quarter_turns(space_.corner_turns[corner] + part), axis);
            if (unknown >= 0 && factor != 0) entries.emplace_back(2 * h + axis, unknown, factor);
          }
        for (const auto& [unknown, factor] : component(shifts_[h], axis))
          entries.emplace_back(2 * h + axis, space_.reals + unknown, factor);
      }
    }
    space_.edges =
        from_triplets(2 * static_cast<Eigen::Index>(mesh_.twins.size()), space_.reals + space_.wholes, entries);
    add_conditions();
    return std::move(space_);
  }

 private:
  struct Vertex {
    std::vector<int> spokes;
    int holonomy = 0;  // the quarter turns of the cross, once round
    bool on_feature = false;
    std::array<bool, 2> tied{};  // which of its coordinates are whole
    // The rest is of its site, in its own frame.
    int site = -1;
    double distance = HUGE_VAL;
    Complex from_site;
    std::array<bool, 2> site_tied{};

    bool is_pinned() const { return tied[0] && tied[1]; }
  };

  // The half-edge as the field would have it, in patches.
  Complex wanted(int h) const {
    return {field_.edges[h].real() / field_.sides[h / 3].x(), field_.edges[h].imag() / field_.sides[h / 3].y()};
  }
  int axis_across(int h) const { return 1 - main_axis(field_.edges[h]); }
  int axis_at_tail(int h, int axis) const { return (axis + space_.corner_turns[h]) & 1; }

  void walk_round_vertices() {
    const std::vector<int> first = first_spokes(mesh_);
    space_.corner_turns.resize(mesh_.twins.size());
    for (int v = 0; v < vertices_.size(); ++v) {
      int h = first[v], turns = 0;
      do {
        vertices_[v].spokes.push_back(h);
        space_.corner_turns[h] = turns;
        h = mesh_.twins[previous_half_edge(h)];
        turns = h < 0 ? 0 : (turns + field_.turns[h]) & 3;
      } while (h >= 0 && h != first[v]);
      vertices_[v].holonomy = turns;
    }
  }

  void tie_sites(const WorkingMesh& working) {
    const std::vector<bool> corners = crease_corners(mesh_);
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      if (!mesh_.is_feature(h)) continue;
      for (const int corner : {h, next_half_edge(h)}) {
        vertices_[tail(mesh_, corner)].tied[axis_at_tail(corner, axis_across(h))] = true;
        vertices_[tail(mesh_, corner)].on_feature = true;
      }
    }
    for (int v = 0; v < vertices_.size(); ++v)
      if (vertices_[v].holonomy != 0 || corners[v] || working.corner_quads[v] > 0) vertices_[v].tied = {true, true};
    if (std::ranges::none_of(vertices_, [](const Vertex& vertex) { return vertex.tied[0] || vertex.tied[1]; }))
      vertices_[0].tied = {true, true};
  }

  void add_to_forest(int h) {
    in_forest_[h] = true;
    if (mesh_.twins[h] >= 0) in_forest_[mesh_.twins[h]] = true;
  }

  // Calls improve(half-edge, distance) for each step on a shortest path from the vertices at distance 0.
  template <class Improve>
  std::vector<double> shortest_paths(std::vector<double> distances, const Improve& improve) const {
    std::priority_queue<std::pair<double, int>> nearest;
    for (int v = 0; v < distances.size(); ++v)
      if (distances[v] == 0) nearest.emplace(0, v);
    while (!nearest.empty()) {
      const auto [negated, v] = nearest.top();
      nearest.pop();
      if (-negated > distances[v]) continue;
      for (const int h : vertices_[v].spokes) {
        const double distance = distances[v] + std::abs(wanted(h));
        if (distance >= distances[head(mesh_, h)]) continue;
        distances[head(mesh_, h)] = distance;
        nearest.emplace(-distance, head(mesh_, h));
        improve(h, distance);
      }
    }
    return distances;
  }

  std::vector<double> clearances() const {
    std::vector<double> distances;
    for (const Vertex& vertex : vertices_) distances.push_back(vertex.is_pinned() ? 0 : HUGE_VAL);
    return shortest_paths(std::move(distances), [](int, double) {});
  }

  // The forest first joins the vertices of each crease or border to one of its corners.
  void grow_forest() {
    const int ground = static_cast<int>(vertices_.size());
    DisjointSets trees(ground + 1);
    std::vector<double> distances(vertices_.size(), HUGE_VAL);
    for (int v = 0; v < ground; ++v) {
      Vertex& vertex = vertices_[v];
      if (vertex.is_pinned()) trees.join(v, ground);
      if (!vertex.tied[0] && !vertex.tied[1]) continue;
      vertex.site = v;
      vertex.distance = distances[v] = 0;
      vertex.site_tied = vertex.tied;
    }
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (mesh_.is_feature(h) && trees.join(tail(mesh_, h), head(mesh_, h))) add_to_forest(h);
    std::vector<int> arrivals(vertices_.size(), -1);
    shortest_paths(std::move(distances), [&](int h, double distance) {
      const Vertex& from = vertices_[tail(mesh_, h)];
      Vertex& to = vertices_[head(mesh_, h)];
      const int turns = space_.corner_turns[next_half_edge(h)];
      arrivals[head(mesh_, h)] = h;
      to.site = from.site;
      to.distance = distance;
      to.from_site = (from_site(h) + wanted(h)) * quarter_turns(-turns);
      for (const int axis : {0, 1}) to.site_tied[(axis + turns) & 1] = from.site_tied[axis_at_tail(h, axis)];
    });
    for (const int h : arrivals)
      if (h >= 0) add_to_forest(h);
  }

  // To the half-edge's tail, in the frame of its triangle.
  Complex from_site(int h) const { return vertices_[tail(mesh_, h)].from_site * quarter_turns(space_.corner_turns[h]); }
  double path_length(int h) const {
    return vertices_[tail(mesh_, h)].distance + std::abs(wanted(h)) + vertices_[head(mesh_, h)].distance;
  }

  void set_shift(int h, Shift shift) {
    if (const int twin = mesh_.twins[h]; twin >= 0) add(shifts_[twin], -quarter_turns(field_.turns[twin]), shift);
    shifts_[h] = std::move(shift);
  }

  // The edges with the shortest paths between sites are left out of the tree, and so get the unknowns.
  void find_shifts() {
    std::vector<std::pair<double, int>> longest;
    for (int h = 0; h < mesh_.twins.size(); ++h)
      if (!in_forest_[h] && mesh_.twins[h] < h) longest.emplace_back(-path_length(h), h);
    std::ranges::sort(longest);
    DisjointSets joined(static_cast<int>(mesh_.triangles.size()));
    std::vector<bool> in_tree(mesh_.twins.size());
    for (const auto& [length, h] : longest) {
      if (mesh_.twins[h] >= 0 && joined.join(h / 3, mesh_.twins[h] / 3)) {
        in_tree[h] = in_tree[mesh_.twins[h]] = true;
      } else {
        set_shift(h, {{space_.wholes / 2, 1}});
        space_.wholes += 2;
      }
    }
    const auto sum_round = [&](int triangle) {
      Shift sum;
      for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) add(sum, -1, shifts_[h]);
      return sum;
    };
    std::vector<int> entries;  // the half-edge by which each triangle is reached from triangle 0
    for (int h = 0; h < 3; ++h)
      if (in_tree[h]) entries.push_back(mesh_.twins[h]);
    for (std::size_t i = 0; i < entries.size(); ++i)
      for (const int h : {next_half_edge(entries[i]), previous_half_edge(entries[i])})
        if (in_tree[h]) entries.push_back(mesh_.twins[h]);
    for (auto h = entries.rbegin(); h != entries.rend(); ++h) set_shift(*h, sum_round(*h / 3));
    for (const int axis : {0, 1}) space_.conditions.zeros.push_back(component(sum_round(0), axis));
  }

  // Singular points of opposite kinds may cancel.
  bool may_merge(int a, int b) const {
    const Vertex &first = vertices_[a], &second = vertices_[b];
    return !first.on_feature && !second.on_feature && first.holonomy * second.holonomy == 3;
  }

  void add_conditions() {
    std::set<IntegerForm> hints;
    std::map<IntegerForm, int> floors;
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      if (mesh_.twins[h] > h || shifts_[h].empty()) continue;
      if (mesh_.is_feature(h)) space_.conditions.zeros.push_back(component(shifts_[h], axis_across(h)));
      const int next = next_half_edge(h);
      const Vertex &from = vertices_[tail(mesh_, h)], &to = vertices_[head(mesh_, h)];
      const Complex path = from_site(h) + wanted(h) - from_site(next);
      for (const int axis : {0, 1}) {
        const IntegerForm form = component(shifts_[h], axis, component(path, axis) < 0 ? -1 : 1);
        const bool tied = from.site_tied[axis_at_tail(h, axis)] && to.site_tied[axis_at_tail(next, axis)];
        const bool along_feature = mesh_.is_feature(h) && axis != axis_across(h);
        if (form.empty() || !(tied || along_feature)) continue;
        hints.insert(form);
        if (!along_feature &&
            (axis != main_axis(path) || path_length(h) > longest_floor || may_merge(from.site, to.site)))
          continue;
        floors[form] = from.site == to.site ? fewest_cells_round : 1;
        if (!along_feature || (from.is_pinned() && to.is_pinned()))
          space_.limits.push_back({h / 3, axis, std::abs(component(path, axis)) / floors[form]});
      }
    }
    space_.conditions.hints.assign(hints.begin(), hints.end());
    space_.conditions.floors.assign(floors.begin(), floors.end());
  }

  const IntrinsicMesh& mesh_;
  const CrossField& field_;
  std::vector<Vertex> vertices_;
  std::vector<bool> in_forest_;
  std::vector<Shift> shifts_;  // of each half-edge, in the frame of its triangle
  GridSpace space_;
};

}  // namespace

GridSpace make_grid_space(const WorkingMesh& working, const CrossField& field) {
  return SpaceBuilder(working, field).build();
}

}  // namespace nurbify
