// Node by node, the vertices in the quads round the node are laid out in its chart, and each moves to a convex
// combination of its neighbours, which undoes folds. The charts overlap, so no seam or node is ever held fast. After
// Pietroni et al., "Almost Isometric Mesh Parameterization through Abstract Domains" (2010).
#include "layout/quads/spring_net.h"

#include <numeric>

#include "core/progress.h"

namespace nurbify {
namespace {

constexpr int sweeps_per_chart = 5, plain_sweeps = 2;
constexpr double over_relaxation = 1.4;
constexpr double slack_length = 0.5;    // in a chart
constexpr double longest_spring = 1.5;  // a longer one goes round the other side of a limb
constexpr double off_rail = 1e-6;
constexpr int most_search_crossings = 4;  // of seams, in the search for a far neighbour

}  // namespace

// The vertices round one node at a time, as a small linear system.
class SpringNet::Chart {
 public:
  Chart(const SpringNet& net, const Atlas& atlas, const std::vector<double>& stiffness, std::vector<Place>& places)
      : net_(net), atlas_(atlas), stiffness_(stiffness), places_(places), slot_(places.size(), -1) {}

  void relax(int node, const std::vector<int>& vertices) {
    node_ = node;
    for (const int vertex : vertices) add_row(vertex);
    for (int sweep = 0; sweep < sweeps_per_chart; ++sweep) sweep_rows(sweep + plain_sweeps < sweeps_per_chart);
    for (const Row& row : rows_) places_[row.vertex] = atlas_.from_chart(node, points_[row.slot]);
    for (const int vertex : charted_) slot_[vertex] = -1;
    charted_.clear();
    points_.clear();
    rows_.clear();
    pulls_.clear();
  }

 private:
  struct Pull {
    int slot;
    double weight;
  };
  struct Row {
    int vertex, slot, begin, end;
    Vec2 rail;  // the direction of the line through the node that the vertex stays on; zero if it is free
  };

  // Where the vertex is in `points_`; -1 if it is outside the chart.
  int slot(int vertex) {
    if (slot_[vertex] >= 0) return slot_[vertex];
    const std::optional<Vec2> point = atlas_.to_chart(node_, places_[vertex]);
    if (!point) return -1;
    charted_.push_back(vertex);
    points_.push_back(*point);
    return slot_[vertex] = static_cast<int>(points_.size()) - 1;
  }

  // A vertex whose neighbour is out of reach even in the chart of its nearest node would never move. It is pulled
  // toward a point on the way there. -1 in any other chart.
  int stand_in(const Place& from, const Place& to) {
    if (atlas_.nearest_node(from) != node_) return -1;
    const std::optional<Vec2> seen = atlas_.seen_from(from, to, most_search_crossings);
    if (!seen) return -1;
    const Vec2 way = *seen - from.uv;
    points_.push_back(*atlas_.to_chart(node_, {from.face, from.uv + way / std::max(1.0, way.norm())}));
    return static_cast<int>(points_.size()) - 1;
  }

  // The direction of the node's crease that the point is on; zero if there is none.
  Vec2 crease_through(const Vec2& point) const {
    const Star& star = atlas_.stars()[node_];
    for (const int sector : star.creases) {
      Vec2 direction(std::cos(star.angles[sector]), std::sin(star.angles[sector]));
      if (direction.dot(point) > -off_rail && std::abs(cross(direction, point)) < off_rail) return direction;
    }
    return Vec2::Zero();
  }

  void add_row(int vertex) {
    Row row{vertex, slot(vertex), static_cast<int>(pulls_.size()), 0, Vec2::Zero()};
    if (net_.border_[vertex]) {
      const Star& star = atlas_.stars()[node_];
      const Vec2 distance = points_[row.slot].cwiseAbs();
      const int axis = star.valence() == 1 && distance.x() < distance.y() ? 1 : 0;
      if (!star.border || distance[1 - axis] > off_rail) return;
      row.rail = Vec2::Unit(axis);
      points_[row.slot][1 - axis] = 0;  // one from just round a corner would run beside the border
    } else if (net_.on_crease_[vertex]) {
      row.rail = crease_through(points_[row.slot]);
      if (row.rail.isZero()) return;
    }
    double total = 0;
    for (int s = net_.first_[vertex]; s < net_.first_[vertex + 1]; ++s) {
      const Spring& spring = net_.springs_[s];
      int other = slot(spring.to);
      if (other < 0 || (points_[other] - points_[row.slot]).squaredNorm() > square(longest_spring))
        other = stand_in(places_[vertex], places_[spring.to]);
      if (other < 0) {
        pulls_.resize(row.begin);
        return;
      }
      pulls_.push_back({other, spring.weight * (stiffness_.empty() ? 1 : stiffness_[vertex] + stiffness_[spring.to])});
      total += pulls_.back().weight;
    }
    row.end = static_cast<int>(pulls_.size());
    // A spring that grows long goes taut, however weak it is, so that no quad is stepped over.
    double taut_total = 0;
    for (Pull& pull : std::span(pulls_).subspan(row.begin)) {
      const double length = (points_[pull.slot] - points_[row.slot]).norm();
      taut_total += pull.weight += total * std::max(0.0, length - slack_length);
    }
    for (Pull& pull : std::span(pulls_).subspan(row.begin)) pull.weight /= taut_total;
    rows_.push_back(row);
  }

  void sweep_rows(bool overshoot) {
    for (const Row& row : rows_) {
      Vec2 step = -points_[row.slot];
      for (int p = row.begin; p < row.end; ++p) step += pulls_[p].weight * points_[pulls_[p].slot];
      if (overshoot) step *= over_relaxation;
      if (!row.rail.isZero()) {
        double along = step.dot(row.rail);
        // Where the crease does not run straight on, the node is never reached.
        if (!net_.border_[row.vertex] && !atlas_.stars()[node_].has_straight_crease())
          along = std::max(along, -points_[row.slot].norm() / 2);
        step = along * row.rail;
      }
      points_[row.slot] += step;
    }
  }

  const SpringNet& net_;
  const Atlas& atlas_;
  const std::vector<double>& stiffness_;
  std::vector<Place>& places_;

  int node_ = -1;
  std::vector<int> slot_, charted_;
  std::vector<Vec2> points_;
  std::vector<Row> rows_;
  std::vector<Pull> pulls_;
};

SpringNet::SpringNet(const std::vector<Spring>& springs, std::vector<bool> border, std::vector<bool> on_crease)
    : border_(std::move(border)), on_crease_(std::move(on_crease)), first_(border_.size() + 1) {
  on_crease_.resize(border_.size());
  std::vector<int> next(first_.size());
  for (const Spring& spring : springs) ++next[spring.from + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Spring> by_vertex(springs.size());
  for (const Spring& spring : springs) by_vertex[next[spring.from]++] = spring;
  for (const Spring& spring : by_vertex) {
    if (!springs_.empty() && springs_.back().from == spring.from && springs_.back().to == spring.to) {
      springs_.back().weight += spring.weight;
    } else {
      springs_.push_back(spring);
      ++first_[spring.from + 1];
    }
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
}

void SpringNet::relax(const Atlas& atlas, const std::vector<double>& stiffness, std::vector<Place>& places) const {
  Chart chart(*this, atlas, stiffness, places);
  std::vector<std::vector<int>> residents(atlas.quads().size());
  for (int v = 0; v < places.size(); ++v)
    if (first_[v] < first_[v + 1]) residents[places[v].face].push_back(v);
  std::vector<int> inside;
  for (int node = 0; node < atlas.stars().size(); ++node) {
    inside.clear();
    for (const FaceSide& sector : atlas.stars()[node].sectors) {
      inside.insert(inside.end(), residents[sector.face].begin(), residents[sector.face].end());
      residents[sector.face].clear();
    }
    pulse();
    chart.relax(node, inside);
    for (const int vertex : inside) residents[places[vertex].face].push_back(vertex);
  }
}

}  // namespace nurbify
