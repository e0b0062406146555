// Intrinsic simplification, after Liu et al., "Surface Simplification using Intrinsic Error Metrics" (2023). Sweeps
// over the vertices, with a growing threshold, stand in for a priority queue. This file decides which vertex goes.
#include "layout/intrinsic/decimate.h"

#include <numeric>

#include "core/progress.h"
#include "layout/intrinsic/intrinsic_editor.h"

namespace nurbify {
namespace {

constexpr int largest_star = 32;         // flips and the removal of neighbours shrink larger ones
constexpr double spacing_growth = 1.25;  // from one sweep to the next
constexpr int most_growing_sweeps = 24, most_final_sweeps = 12;
constexpr double border_clearance = 1.3;  // times a vertex's height over a border edge
constexpr int most_needle_spokes = 4;
constexpr double spike_share = 0.65;  // of the spacing
constexpr double snag_share = 0.4;    // of that: a kink of a crease that is this small may be cut off

class Decimator {
 public:
  Decimator(IntrinsicMesh mesh, const std::vector<double>& spacings)
      : editor_(std::move(mesh)),
        mesh_(editor_.mesh()),
        spacings_(spacings),
        clearances_(spacings.size()),
        ring_index_(spacings.size(), -1) {
    const std::vector<bool> corners = crease_corners(mesh_);
    for (int v = 0; v < corners.size(); ++v)
      if (corners[v]) spacings_[v] = 0;
  }

  Decimation run() {
    double least = 1;
    for (int v = 0; v < spacings_.size(); ++v)
      if (spacings_[v] > 0) least = std::min(least, clearance(v) / spacings_[v]);
    const int growing = std::min<double>(most_growing_sweeps, -std::log(least) / std::log(spacing_growth));
    for (int sweep = -growing; sweep < most_final_sweeps; ++sweep) {
      const double share = std::pow(spacing_growth, std::min(sweep, 0));
      pulse();
      bool removed = false;
      spared_.assign(spacings_.size(), false);
      for (int v = 0; v < spacings_.size(); ++v)
        if (editor_.has(v) && spacings_[v] > 0 && !spared_[v]) removed |= remove_if_crowded(v, share * spacings_[v]);
      if (sweep >= 0 && !removed) break;
    }
    wear_down_spikes();
    return editor_.result();
  }

 private:
  // Below 1 at the tip of a needle, which is worn down until there is room for quads round it.
  double bluntness(int vertex) const {
    if (editor_.is_on_feature(vertex)) return 1;
    double chords = 0;
    editor_.for_spokes(vertex, [&](int h) { chords += std::sqrt(2 - 2 * mesh_.opposite_cosine(next_half_edge(h))); });
    return std::clamp(chords / pi, 1e-9, 1.0);
  }

  // The distance to the nearest neighbour in patch sides. A border or a crease is thinned by its own edges alone.
  double measure_clearance(int vertex) const {
    double nearest = HUGE_VAL;
    int spokes = 0;
    const auto meet = [&](int h, int neighbour) {
      if (!orderly_ || spacings_[neighbour] <= spacings_[vertex] ||
          editor_.is_on_feature(neighbour) != editor_.is_on_feature(vertex))
        nearest = std::min(nearest, mesh_.span(h));
    };
    editor_.for_spokes(vertex, [&](int h) {
      const int back = previous_half_edge(h), far = next_half_edge(h);
      ++spokes;
      if (!editor_.is_on_feature(vertex) || mesh_.is_feature(h)) meet(h, head(mesh_, h));
      if (mesh_.twins[back] < 0) meet(back, tail(mesh_, back));
      if (!editor_.is_on_feature(vertex) && mesh_.is_feature(far) && mesh_.angle(h) > pi / 2) {
        const double height = 2 * mesh_.area(h / 3) / mesh_.lengths[far];
        nearest = std::min(nearest, border_clearance * height / mesh_.sizes[vertex]);
      }
    });
    return spokes > most_needle_spokes ? nearest : nearest * bluntness(vertex);
  }

  // Most vertices are asked in every sweep, and few have changed.
  double clearance(int vertex) {
    if (editor_.take_change(vertex) || !orderly_) clearances_[vertex] = measure_clearance(vertex);
    return clearances_[vertex];
  }

  bool has_three_edges(int vertex) const {
    int spokes = 0;
    editor_.for_spokes(vertex, [&](int) { ++spokes; });
    return spokes == 3 && !editor_.is_border(vertex);
  }

  // Whether the vertex is on one of the three creases of a corner that has no other edge. The loop round it is no limb.
  bool chord_rounds_corner() const {
    return star_.crease > 0 &&
           (has_three_edges(star_.ring[0].vertex) || has_three_edges(star_.ring[star_.crease].vertex));
  }

  // An edge between two corners that are not consecutive closes a loop of three edges through the vertex: round a
  // handle, a hole or a limb. Such a loop may neither shrink nor be pushed open.
  bool ring_has_chord() {
    const int count = static_cast<int>(star_.ring.size());
    for (int i = 0; i < count; ++i) ring_index_[star_.ring[i].vertex] = i;
    int joins = chord_rounds_corner() ? -1 : 0;
    for (int i = 0; i < count; ++i)
      editor_.for_neighbours(star_.ring[i].vertex, [&](int neighbour) { joins += ring_index_[neighbour] > i; });
    for (const FlatStar::Corner& corner : star_.ring) ring_index_[corner.vertex] = -1;
    const int beyond = star_.ring[0].side.twin;
    const bool tetrahedron = count == 3 && beyond >= 0 && mesh_.apex(beyond) == star_.ring[2].vertex;
    return joins > star_.spokes.size() || tetrahedron;
  }

  bool plan_removal(int vertex, double crowding) {
    star_.angles.clear();
    double angle_sum = 0;
    for (const int h : star_.spokes) angle_sum += star_.angles.emplace_back(mesh_.angle(h) + 1e-9);
    const double flat_sum = editor_.is_border(vertex) ? pi : 2 * pi;
    // Tips and saddles go last, so that limbs are not worn away.
    if (orderly_ && crowding < 1 + std::abs(angle_sum - flat_sum) / (2 * pi)) return false;
    if (ring_has_chord()) return false;
    return star_.flatten_and_cut();
  }

  // The nearest neighbour stands in for the vertex. If it could go in the same sweep, a whole row might vanish.
  void spare_nearest(int vertex) {
    const auto distance = [&](const FlatStar::Corner& corner) {
      return editor_.is_on_feature(vertex) && corner.at.y() != 0 ? HUGE_VAL : corner.at.squaredNorm();
    };
    spared_[std::ranges::min(star_.ring, {}, distance).vertex] = true;
  }

  // Of a triangle that is alone on its side of a border or a crease, and so cannot be laid out as a half disc; or -1.
  int lone_spoke() const {
    return star_.crease == 1                         ? star_.spokes.front()
           : star_.crease + 1 == star_.spokes.size() ? star_.spokes.back()
                                                     : -1;
  }

  // A neighbour that is to stay, and has but three edges, would keep the loop round it for ever.
  void open_loops_round_tips(int vertex) {
    int chord = -1;
    editor_.for_spokes(vertex, [&](int h) {
      if (spacings_[head(mesh_, h)] < spacings_[vertex] && has_three_edges(head(mesh_, h)))
        chord = previous_half_edge(mesh_.twins[next_half_edge(h)]);
    });
    if (chord >= 0) editor_.flip_edge(chord);
  }

  bool remove_if_crowded(int vertex, double spacing) {
    const double room = clearance(vertex);
    if (room >= spacing) return false;
    if (orderly_) open_loops_round_tips(vertex);
    editor_.collect_star(vertex, star_);
    if (const int lone = lone_spoke(); lone >= 0) {
      const bool is_snag = !orderly_ && room < snag_share * spacing;
      if (editor_.flip_edge(next_half_edge(lone)) || (is_snag && editor_.lead_crease_past(lone)))
        editor_.collect_star(vertex, star_);
    }
    const bool removable =
        lone_spoke() < 0 && star_.spokes.size() <= largest_star && plan_removal(vertex, spacing / room);
    if (removable) {
      spare_nearest(vertex);
      editor_.remove(vertex, star_);
    }
    editor_.restore_delaunay();
    return removable;
  }

  // What is still crowded is a tube with three vertices round it, which can only be worn down from its end.
  void wear_down_spikes() {
    orderly_ = false;
    std::vector<int> pending(spacings_.size());
    std::iota(pending.begin(), pending.end(), 0);
    while (!pending.empty()) {
      const int v = pending.back();
      pending.pop_back();
      if (editor_.has(v) && remove_if_crowded(v, spike_share * spacings_[v]))
        for (const FlatStar::Corner& corner : star_.ring) pending.push_back(corner.vertex);
    }
  }

  IntrinsicEditor editor_;
  const IntrinsicMesh& mesh_;
  std::vector<double> spacings_, clearances_;
  bool orderly_ = true;  // whether some vertices wait for others to go first
  std::vector<bool> spared_;
  FlatStar star_;
  std::vector<int> ring_index_;  // of each vertex, its position in the ring in hand, or -1
};

// Shares out a measure of each fine triangle's area vector among the coarse vertices.
template <class Value, class Measure>
std::vector<Value> gather(const Scan& fine, const Decimation& coarse, const Value& zero, const Measure& measure) {
  std::vector<Value> sums(coarse.sources.size(), zero);
  for (const Triangle& triangle : fine.triangles) {
    const Value third = measure(area_vector(fine, triangle) / 3);
    for (const int vertex : triangle) {
      const Anchor& anchor = coarse.anchors[vertex];
      for (int k = 0; k < 3; ++k) sums[coarse.mesh.triangles[anchor.triangle][k]] += anchor.weights[k] * third;
    }
  }
  return sums;
}

}  // namespace

Decimation decimate(IntrinsicMesh mesh, const std::vector<double>& spacings) {
  return Decimator(std::move(mesh), spacings).run();
}

std::vector<double> Decimation::spread(const std::vector<double>& values) const {
  std::vector<double> result;
  result.reserve(anchors.size());
  for (const auto& [triangle, weights] : anchors) {
    const auto& [a, b, c] = mesh.triangles[triangle];
    result.push_back(weights.dot(Vec3(values[a], values[b], values[c])));
  }
  return result;
}

std::vector<double> gather_areas(const Scan& fine, const Decimation& coarse) {
  return gather(fine, coarse, 0.0, [](const Vec3& area) { return area.norm(); });
}

std::vector<Vec3> gather_normals(const Scan& fine, const Decimation& coarse, int diffusion_rounds) {
  std::vector<Vec3> normals = gather<Vec3>(fine, coarse, Vec3::Zero(), [](const Vec3& area) { return area; });
  diffuse(smooth_edges(coarse.mesh), diffusion_rounds, normals);
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

}  // namespace nurbify
