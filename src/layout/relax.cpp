// Node by node, the vertices in the quads round the node are laid out in its chart, and each moves to a convex
// combination of its neighbours, which undoes folds. The charts overlap, so no seam or node is ever held fast. Springs
// stiffen where the map stretches, which keeps limbs from shrinking as they would in a harmonic map. After Pietroni et
// al., "Almost Isometric Mesh Parameterization through Abstract Domains" (2010), with the weights of Yoshizawa et al.,
// "A Fast and Simple Stretch-Minimizing Mesh Parameterization" (2004), and Floater, "Mean Value Coordinates" (2003).
#include "layout/relax.h"

#include <numeric>

#include "core/parallel.h"
#include "layout/atlas.h"

namespace nurbify {
namespace {

constexpr int sweeps_per_chart = 5;
constexpr double over_relaxation = 1.4;
constexpr double longest_spring = 1.5;  // in a chart; a longer one goes round the other side of a limb
constexpr int most_crossings = 4;
constexpr int final_rounds = 30, unfolding_rounds = 3;
constexpr double stiffening = 1;          // the power of the stretch in area that a spring's stiffness follows
constexpr double stiffening_rate = 0.3;   // per round
constexpr double border_stiffness = 0.1;  // over the span of a border edge: keeps the jags of an outline apart

struct Spring {
  int from, to;
  float weight;
};

// The springs that pull on each vertex. One that has none stays where it is.
class SpringNet {
 public:
  SpringNet(std::vector<Spring> springs, std::vector<bool> border)
      : border_(std::move(border)), first_(border_.size() + 1), slot_(border_.size(), -1) {
    std::stable_sort(springs.begin(), springs.end(), [](const Spring& a, const Spring& b) { return a.from < b.from; });
    for (const Spring& spring : springs) {
      if (!springs_.empty() && springs_.back().from == spring.from && springs_.back().to == spring.to) {
        springs_.back().weight += spring.weight;
      } else {
        springs_.push_back(spring);
        ++first_[spring.from + 1];
      }
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
  }

  // One visit to every node. A spring's weight is multiplied by the mean stiffness of its ends, if that is given.
  void relax(const Atlas& atlas, const std::vector<double>& stiffness, std::vector<Place>& places) {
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
      for (const int vertex : inside) add_row(atlas, node, vertex, stiffness, places);
      for (int sweep = 0; sweep < sweeps_per_chart; ++sweep) sweep_rows(sweep + 2 < sweeps_per_chart);
      for (const Row& row : rows_) places[row.vertex] = atlas.from_chart(node, points_[row.slot]);
      for (const int vertex : inside) residents[places[vertex].face].push_back(vertex);
      for (const int vertex : charted_) slot_[vertex] = -1;
      charted_.clear();
      points_.clear();
      rows_.clear();
      pulls_.clear();
    }
  }

 private:
  struct Pull {
    int slot;
    double weight;
  };
  struct Row {
    int vertex, slot, begin, end;
    Vec2 freedom;  // 1 along each axis that the vertex may move on, else 0
  };

  // Where the vertex is in `points_`; -1 if it is outside the chart.
  int slot(const Atlas& atlas, int node, int vertex, const std::vector<Place>& places) {
    if (slot_[vertex] >= 0) return slot_[vertex];
    const std::optional<Vec2> point = atlas.to_chart(node, places[vertex]);
    if (!point) return -1;
    charted_.push_back(vertex);
    points_.push_back(*point);
    return slot_[vertex] = static_cast<int>(points_.size()) - 1;
  }

  // A vertex whose neighbour is out of reach even in the chart of its nearest node would never move. It is pulled
  // toward a point on the way there. -1 in any other chart.
  int stand_in(const Atlas& atlas, int node, const Place& from, const Place& to) {
    if (atlas.quads()[from.face][nearest_corner(from.uv)] != node) return -1;
    const std::optional<Vec2> seen = atlas.seen_from(from, to, most_crossings);
    if (!seen) return -1;
    const Vec2 way = *seen - from.uv;
    points_.push_back(*atlas.to_chart(node, {from.face, from.uv + way / std::max(1.0, way.norm())}));
    return static_cast<int>(points_.size()) - 1;
  }

  void add_row(const Atlas& atlas, int node, int vertex, const std::vector<double>& stiffness,
               const std::vector<Place>& places) {
    Row row{vertex, slot(atlas, node, vertex, places), static_cast<int>(pulls_.size()), 0, Vec2::Ones()};
    if (border_[vertex]) {
      const Star& star = atlas.stars()[node];
      const Vec2 distance = points_[row.slot].cwiseAbs();
      const int axis = star.valence() == 1 && distance.x() < distance.y() ? 1 : 0;
      if (!star.border || distance[1 - axis] > 1e-6) return;
      row.freedom = Vec2::Unit(axis);
    }
    double total = 0;
    for (int s = first_[vertex]; s < first_[vertex + 1]; ++s) {
      const Spring& spring = springs_[s];
      int other = slot(atlas, node, spring.to, places);
      if (other < 0 || (points_[other] - points_[row.slot]).squaredNorm() > square(longest_spring))
        other = stand_in(atlas, node, places[vertex], places[spring.to]);
      if (other < 0) {
        pulls_.resize(row.begin);
        return;
      }
      pulls_.push_back({other, spring.weight * (stiffness.empty() ? 1 : stiffness[vertex] + stiffness[spring.to])});
      total += pulls_.back().weight;
    }
    row.end = static_cast<int>(pulls_.size());
    for (int p = row.begin; p < row.end; ++p) pulls_[p].weight /= total;
    rows_.push_back(row);
  }

  void sweep_rows(bool overshoot) {
    for (const Row& row : rows_) {
      Vec2 step = -points_[row.slot];
      for (int p = row.begin; p < row.end; ++p) step += pulls_[p].weight * points_[pulls_[p].slot];
      points_[row.slot] += (overshoot ? over_relaxation : 1) * step.cwiseProduct(row.freedom);
    }
  }

  std::vector<bool> border_;
  std::vector<int> first_;
  std::vector<Spring> springs_;

  // The chart in hand.
  std::vector<int> slot_, charted_;
  std::vector<Vec2> points_;
  std::vector<Row> rows_;
  std::vector<Pull> pulls_;
};

// At each vertex, the area of the image over the area that the patch size asks for.
std::vector<double> area_stretch(const IntrinsicMesh& mesh, const Atlas& atlas, const std::vector<Place>& places) {
  constexpr double prior = 1e-4;  // a small area with no stretch, for a vertex whose triangles all lie across nodes
  std::vector<double> image(places.size(), prior), wanted(places.size(), prior);
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    const auto& [a, b, c] = mesh.triangles[t];
    const auto at_b = atlas.seen_from(places[a], places[b], 1), at_c = atlas.seen_from(places[a], places[c], 1);
    if (!at_b || !at_c) continue;
    const double image_area = std::abs(cross(*at_b - places[a].uv, *at_c - places[a].uv)) / 2;
    const double wanted_area = mesh.area(t) / square((mesh.sizes[a] + mesh.sizes[b] + mesh.sizes[c]) / 3);
    for (const int vertex : {a, b, c}) {
      image[vertex] += image_area;
      wanted[vertex] += wanted_area;
    }
  }
  for (int v = 0; v < image.size(); ++v) image[v] /= wanted[v];
  return image;
}

std::vector<Place> carry_to_fine(const WorkingMesh& working, const Atlas& atlas, const std::vector<Place>& places) {
  const std::vector<Triangle>& triangles = working.coarse.mesh.triangles;
  std::vector<std::optional<Atlas::ChartTriangle>> images(triangles.size());
  parallel_for(triangles.size(), [&](int t) { images[t] = atlas.chart_triangle(triangles[t], places); });
  std::vector<Place> carried(working.fine.points.size());
  parallel_for(carried.size(), [&](int v) {
    const auto& [triangle, weights] = working.coarse.anchors[v];
    int nearest = 0;
    if (weights.maxCoeff(&nearest) < 1 && images[triangle]) {
      const auto& [node, at] = *images[triangle];
      carried[v] = atlas.from_chart(node, weights[0] * at[0] + weights[1] * at[1] + weights[2] * at[2]);
    } else {
      carried[v] = places[triangles[triangle][nearest]];
    }
  });
  return carried;
}

// Mean-value springs on the loose vertices; along a border, springs that space the vertices by its length.
std::vector<Spring> mean_value_springs(const Scan& mesh, const std::vector<int>& twins, const std::vector<bool>& border,
                                       const std::vector<bool>& loose) {
  const double trifle = 1e-7 * diagonal(mesh);
  std::vector<Spring> springs;
  for (int h = 0; h < twins.size(); ++h) {
    const int vertex = tail(mesh, h), back = previous_half_edge(h);
    if (!loose[vertex]) continue;
    const Vec3 out = mesh.points[head(mesh, h)] - mesh.points[vertex];
    const Vec3 in = mesh.points[tail(mesh, back)] - mesh.points[vertex];
    const double pull = border[vertex] ? 1 : std::tan(std::clamp(angle_between(out, in), 1e-3, pi - 1e-2) / 2);
    const auto weight = [&](const Vec3& edge) { return static_cast<float>(pull * trifle / (edge.norm() + trifle)); };
    if (!border[vertex] || twins[h] < 0) springs.push_back({vertex, head(mesh, h), weight(out)});
    if (!border[vertex] || twins[back] < 0) springs.push_back({vertex, tail(mesh, back), weight(in)});
  }
  return springs;
}

// The carried map is one-to-one, but bends inside the fine mesh's triangles: a thin one can come out flipped.
void unfold(const WorkingMesh& working, const Atlas& atlas, std::vector<Place>& places) {
  const Scan& mesh = working.fine;
  const std::vector<int> twins = find_twins(mesh);
  const std::vector<bool> border = border_vertices(mesh, twins);
  const auto snap_border = [&] {
    for (int v = 0; v < places.size(); ++v)
      if (border[v]) places[v] = atlas.onto_border(places[v]);
  };
  snap_border();
  std::vector<bool> loose(places.size());
  std::vector<char> flipped(mesh.triangles.size());
  for (int round = 0; round < unfolding_rounds; ++round) {
    parallel_for(flipped.size(), [&](int t) { flipped[t] = atlas.image_area(mesh.triangles[t], places) < 0; });
    if (std::find(flipped.begin(), flipped.end(), true) == flipped.end()) break;
    for (int t = 0; t < flipped.size(); ++t)
      if (flipped[t])
        for (const int vertex : mesh.triangles[t]) loose[vertex] = true;
    const std::vector<bool> core = loose;
    for (int h = 0; h < twins.size(); ++h)
      if (core[tail(mesh, h)]) loose[head(mesh, h)] = true;
    for (int v = 0; v < working.corner_quads.size(); ++v)
      if (working.corner_quads[v] > 0) loose[working.coarse.sources[v]] = false;
    SpringNet(mean_value_springs(mesh, twins, border, loose), border).relax(atlas, {}, places);
  }
  snap_border();
}

}  // namespace

void relax_layout(const WorkingMesh& working, DraftLayout& draft, int rounds) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const std::vector<WeightedEdge> edges = weighted_edges(mesh);
  std::vector<Spring> springs;
  for (const auto& [h, from, to, cotangent] : edges) {
    const float weight = static_cast<float>(cotangent + (mesh.twins[h] < 0 ? border_stiffness / mesh.span(h) : 0));
    if (working.corner_quads[from] == 0) springs.push_back({from, to, weight});
    if (working.corner_quads[to] == 0) springs.push_back({to, from, weight});
  }
  SpringNet net(std::move(springs), border_vertices(mesh, mesh.twins));
  const Atlas atlas(draft.quads);
  std::vector<double> stiffness(draft.places.size(), 1);
  for (int round = 0; round < rounds; ++round) {
    std::vector<double> stretch = area_stretch(mesh, atlas, draft.places);
    diffuse(edges, 2, stretch);
    for (int v = 0; v < stretch.size(); ++v)
      stiffness[v] *= std::pow(std::pow(stretch[v], stiffening) / stiffness[v], stiffening_rate);
    net.relax(atlas, stiffness, draft.places);
  }
}

QuadLayout finish_layout(const WorkingMesh& working, DraftLayout draft, const Progress& progress) {
  progress.report("relaxing the layout");
  relax_layout(working, draft, final_rounds);
  progress.report("mapping the mesh onto the layout");
  QuadLayout layout{static_cast<int>(draft.quads.size()), seams_of(draft.quads), working.fine};
  const Atlas atlas(layout.quads, layout.seams);
  layout.places = carry_to_fine(working, atlas, draft.places);
  unfold(working, atlas, layout.places);
  return layout;
}

}  // namespace nurbify
