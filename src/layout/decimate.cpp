// Intrinsic simplification. A vertex is removed by laying its star flat and filling the polygon anew, and edges are
// then flipped until they are Delaunay. Each step is a homeomorphism between two triangulations of one plane polygon,
// and the removed vertices ride through it. After Lee et al., "MAPS" (1998), and Liu et al., "Surface Simplification
// using Intrinsic Error Metrics" (2023).
#include "layout/decimate.h"

#include <array>
#include <limits>
#include <utility>

namespace nurbify {
namespace {

constexpr int largest_star = 32;         // flips and the removal of neighbours shrink larger ones
constexpr double spacing_growth = 1.25;  // from one sweep to the next
constexpr int most_growing_sweeps = 24, most_final_sweeps = 12;
constexpr double widest_flat_angle = 0.97 * pi;
constexpr double border_clearance =
    1.3;  // a vertex's height over a border edge counts as a neighbour this much further
constexpr double impossible_ear_discount = 1e-6;  // for one whose lengths make no triangle
constexpr double needle_clearance = 0.8;  // a three-sided needle is as crowded as this share of its base is short
constexpr double infinity = std::numeric_limits<double>::infinity();

using FlatTriangle = std::array<Vec2, 3>;

// Of an edge seen from one triangle.
struct Side {
  int twin;
  double length;
};

class Decimator {
 public:
  Decimator(IntrinsicMesh mesh, const std::vector<double>& spacings)
      : mesh_(std::move(mesh)),
        spacings_(spacings),
        border_(border_vertices(mesh_, mesh_.twins)),
        leaving_(mesh_.points.size(), -1),
        ring_index_(mesh_.points.size(), -1),
        first_rider_(mesh_.triangles.size(), -1),
        riders_(mesh_.points.size()) {
    for (int h = 0; h < mesh_.twins.size(); ++h) leaving_[tail(mesh_, h)] = h;
    for (int h = 0; h < mesh_.twins.size(); ++h) {
      if (mesh_.twins[h] < h) continue;
      suspects_.push_back(h);
      restore_delaunay();
    }
  }

  void run() {
    double least = 1;
    for (int v = 0; v < spacings_.size(); ++v)
      if (spacings_[v] > 0) least = std::min(least, clearance(v) / spacings_[v]);
    const int growing = std::min<double>(most_growing_sweeps, -std::log(least) / std::log(spacing_growth));
    for (int sweep = -growing; sweep < most_final_sweeps; ++sweep) {
      const double share = std::pow(spacing_growth, std::min(sweep, 0));
      bool removed = false;
      spared_.assign(spacings_.size(), false);
      for (int v = 0; v < spacings_.size(); ++v)
        if (leaving_[v] >= 0 && spacings_[v] > 0 && !spared_[v]) removed |= remove_if_crowded(v, share * spacings_[v]);
      if (sweep >= 0 && !removed) break;
    }
  }

  Decimation result() const {
    Decimation result;
    result.anchors.resize(leaving_.size());
    std::vector<int> number(leaving_.size(), -1);
    for (int v = 0; v < leaving_.size(); ++v) {
      if (leaving_[v] < 0) continue;
      number[v] = static_cast<int>(result.sources.size());
      result.sources.push_back(v);
    }
    IntrinsicMesh& coarse = result.mesh;
    coarse.points = result.kept(mesh_.points);
    coarse.sizes = result.kept(mesh_.sizes);
    for (int t = 0; t < mesh_.triangles.size(); ++t) {
      const Triangle& corners = mesh_.triangles[t];
      if (corners[0] < 0) continue;
      const int triangle = static_cast<int>(coarse.triangles.size());
      coarse.triangles.push_back({number[corners[0]], number[corners[1]], number[corners[2]]});
      for (int k = 0; k < 3; ++k) {
        coarse.lengths.push_back(mesh_.lengths[3 * t + k]);
        result.anchors[corners[k]] = {triangle, Vec3::Unit(k)};
      }
      for (int v = first_rider_[t]; v >= 0; v = riders_[v].next) result.anchors[v] = {triangle, riders_[v].weights};
    }
    coarse.twins = find_twins(coarse);
    return result;
  }

 private:
  struct Rider {
    int next = -1;
    Vec3 weights = Vec3::Zero();
  };
  struct Loose {
    int vertex;
    Vec2 at;
  };
  struct Seat {
    int triangle;
    FlatTriangle flat;
  };
  // A corner of the polygon round a vertex, with the side that leaves it.
  struct RingCorner {
    int vertex;
    Side side;
    Vec2 at;
  };
  struct Ear {
    int before, tip, after;
    double cut;  // the length from `after` to `before`
  };

  // Visits the half-edges that leave a vertex, anticlockwise, and from the border if there is one.
  template <class Visit>
  void for_spokes(int vertex, const Visit& visit) const {
    int first = leaving_[vertex];
    if (border_[vertex])
      while (mesh_.twins[first] >= 0) first = next_half_edge(mesh_.twins[first]);
    int h = first;
    do {
      visit(h);
      h = mesh_.twins[previous_half_edge(h)];
    } while (h >= 0 && h != first);
  }

  template <class Visit>
  void for_neighbours(int vertex, const Visit& visit) const {
    for_spokes(vertex, [&](int h) {
      visit(head(mesh_, h));
      if (mesh_.twins[previous_half_edge(h)] < 0) visit(tail(mesh_, previous_half_edge(h)));
    });
  }

  // The distance to the nearest neighbour in patch sides. The border is thinned by its own edges alone.
  double clearance(int vertex) const {
    double nearest = infinity, base = 0;
    int spokes = 0;
    const auto meet = [&](int h, int neighbour) {
      if (spacings_[neighbour] <= spacings_[vertex] || border_[neighbour] != border_[vertex])
        nearest = std::min(nearest, mesh_.span(h));
    };
    for_spokes(vertex, [&](int h) {
      const int back = previous_half_edge(h), far = next_half_edge(h);
      ++spokes;
      base = std::max(base, mesh_.lengths[far]);
      if (!border_[vertex] || mesh_.twins[h] < 0) meet(h, head(mesh_, h));
      if (mesh_.twins[back] < 0) meet(back, tail(mesh_, back));
      if (!border_[vertex] && mesh_.twins[far] < 0 && mesh_.angle(h) > pi / 2) {
        const double height = 2 * mesh_.area(h / 3) / mesh_.lengths[far];
        nearest = std::min(nearest, border_clearance * height / mesh_.sizes[vertex]);
      }
    });
    const bool needle = spokes == 3 && !border_[vertex];
    return needle ? std::min(nearest, needle_clearance * base / mesh_.sizes[vertex]) : nearest;
  }

  Side side(int h) const { return {mesh_.twins[h], mesh_.lengths[h]}; }

  void set_triangle(int triangle, const Triangle& corners, const std::array<Side, 3>& sides) {
    mesh_.triangles[triangle] = corners;
    for (int k = 0; k < 3; ++k) {
      const int h = 3 * triangle + k;
      leaving_[corners[k]] = h;
      mesh_.lengths[h] = sides[k].length;
      mesh_.twins[h] = sides[k].twin;
      if (sides[k].twin >= 0) mesh_.twins[sides[k].twin] = h;
      suspects_.push_back(h);
    }
  }

  // Takes the riders off the half-edge's triangle, whose corners lie at `flat`, starting with its tail.
  void unseat(int h, const FlatTriangle& flat) {
    const int k = h % 3;
    for (int v = std::exchange(first_rider_[h / 3], -1); v >= 0; v = riders_[v].next) {
      const Vec3& weights = riders_[v].weights;
      loose_.push_back({v, weights[k] * flat[0] + weights[(k + 1) % 3] * flat[1] + weights[(k + 2) % 3] * flat[2]});
    }
  }

  void reseat(std::span<const Seat> seats) {
    for (const auto& [vertex, at] : loose_) {
      int best = 0;
      Vec3 best_areas = Vec3::Constant(-infinity);
      for (int s = 0; s < seats.size() && best_areas.minCoeff() < 0; ++s) {
        const Vec2 a = seats[s].flat[0] - at, b = seats[s].flat[1] - at, c = seats[s].flat[2] - at;
        const Vec3 areas(cross(b, c), cross(c, a), cross(a, b));
        if (areas.minCoeff() <= best_areas.minCoeff()) continue;
        best = s;
        best_areas = areas;
      }
      best_areas = best_areas.cwiseMax(std::numeric_limits<double>::min());
      riders_[vertex] = {std::exchange(first_rider_[seats[best].triangle], vertex), best_areas / best_areas.sum()};
    }
    loose_.clear();
  }

  double opposite_cosine(int h) const {
    return cosine_law(mesh_.lengths[next_half_edge(h)], mesh_.lengths[previous_half_edge(h)], mesh_.lengths[h]);
  }

  // The third corner of a triangle whose half-edge runs from the origin along the x axis.
  Vec2 apex(int h) const {
    const double reach = mesh_.lengths[previous_half_edge(h)];
    const double cosine = cosine_law(mesh_.lengths[h], reach, mesh_.lengths[next_half_edge(h)]);
    return reach * Vec2(cosine, std::sqrt(1 - cosine * cosine));
  }

  bool flip_edge(int h) {
    const int twin = mesh_.twins[h];
    if (twin < 0) return false;
    const int a = tail(mesh_, h), b = head(mesh_, h);
    const int c = tail(mesh_, previous_half_edge(h)), d = tail(mesh_, previous_half_edge(twin));
    bool joined = c == d;
    for_neighbours(c, [&](int neighbour) { joined |= neighbour == d; });
    const Vec2 at_a = Vec2::Zero(), at_b(mesh_.lengths[h], 0), at_c = apex(h), at_d = at_b - apex(twin);
    const Vec2 cut = at_c - at_d;
    const double least_area = 1e-9 * cut.squaredNorm();
    if (joined || cross(at_d, at_c) <= least_area || cross(at_c - at_b, at_d - at_b) <= least_area) return false;

    unseat(h, {at_a, at_b, at_c});
    unseat(twin, {at_b, at_a, at_d});
    const Side bc = side(next_half_edge(h)), ca = side(previous_half_edge(h));
    const Side ad = side(next_half_edge(twin)), db = side(previous_half_edge(twin));
    const int left = h / 3, right = twin / 3;
    set_triangle(left, {d, c, a}, {Side{on_border, cut.norm()}, ca, ad});
    set_triangle(right, {c, d, b}, {Side{3 * left, cut.norm()}, db, bc});
    reseat(std::array{Seat{left, {at_d, at_c, at_a}}, Seat{right, {at_c, at_d, at_b}}});
    return true;
  }

  void restore_delaunay() {
    while (!suspects_.empty()) {
      const int h = suspects_.back();
      suspects_.pop_back();
      if (mesh_.twins[h] >= 0 && opposite_cosine(h) + opposite_cosine(mesh_.twins[h]) < -1e-6) flip_edge(h);
    }
  }

  void collect_star(int vertex) {
    spokes_.clear();
    ring_.clear();
    for_spokes(vertex, [&](int h) {
      spokes_.push_back(h);
      ring_.push_back({head(mesh_, h), side(next_half_edge(h)), Vec2(mesh_.lengths[h], 0)});
    });
    if (!border_[vertex]) return;
    const int back = previous_half_edge(spokes_.back());
    ring_.push_back({tail(mesh_, back), {on_border, 0}, Vec2(-mesh_.lengths[back], 0)});
  }

  // An edge between two corners that are not consecutive closes a loop of three edges through the vertex: round a
  // handle, a hole or a limb. Such a loop may neither shrink nor be pushed open.
  bool ring_has_chord() {
    const int count = static_cast<int>(ring_.size());
    for (int i = 0; i < count; ++i) ring_index_[ring_[i].vertex] = i;
    int joins = 0;
    for (int i = 0; i < count; ++i)
      for_neighbours(ring_[i].vertex, [&](int neighbour) { joins += ring_index_[neighbour] > i; });
    for (const RingCorner& corner : ring_) ring_index_[corner.vertex] = -1;
    const int beyond = ring_[0].side.twin;
    const bool tetrahedron = count == 3 && beyond >= 0 && tail(mesh_, previous_half_edge(beyond)) == ring_[2].vertex;
    return joins > spokes_.size() || tetrahedron;
  }

  // Scales the angles to a full or half turn, and the spokes so that the ring keeps its length.
  void flatten_star(double angle_sum, double flat_sum) {
    const int count = static_cast<int>(spokes_.size());
    for (double& angle : angles_) angle *= flat_sum / angle_sum;
    while (*std::max_element(angles_.begin(), angles_.end()) > widest_flat_angle)
      for (double& angle : angles_) angle = 0.9 * angle + 0.1 * flat_sum / count;
    double turned = 0, true_length = 0, flat_length = 0;
    for (int i = 1; i < count; ++i) {
      turned += angles_[i - 1];
      ring_[i].at = ring_[i].at.x() * Vec2(std::cos(turned), std::sin(turned));
    }
    for (int i = 0; i < count; ++i) {
      true_length += ring_[i].side.length;
      flat_length += (ring_[(i + 1) % ring_.size()].at - ring_[i].at).norm();
    }
    for (RingCorner& corner : ring_) corner.at *= true_length / flat_length;
    if (ring_.size() > count) ring_.back().side.length = (ring_.back().at - ring_.front().at).norm();
  }

  // Of the triangle that an ear makes: 0 or less if it cannot be cut off, and the more the smaller its circumcircle.
  double ear_quality(const Ear& ear, double first_side, double second_side) const {
    const Vec2 &a = ring_[ear.before].at, &b = ring_[ear.tip].at, &c = ring_[ear.after].at;
    for (const int other : uncut_) {
      if (other == ear.before || other == ear.tip || other == ear.after) continue;
      const Vec2& p = ring_[other].at;
      if (cross(b - a, p - a) >= 0 && cross(c - b, p - b) >= 0 && cross(a - c, p - c) >= -1e-3 * square(ear.cut))
        return 0;
    }
    const double perimeter = first_side + second_side + ear.cut;
    const bool possible = 2 * std::max({first_side, second_side, ear.cut}) < perimeter;
    return (possible ? 1 : impossible_ear_discount) * cross(b - a, c - b) / (first_side * second_side * ear.cut);
  }

  bool plan_ears() {
    ears_.clear();
    uncut_.clear();
    std::array<double, largest_star + 1> lengths{};
    for (int i = 0; i < ring_.size(); ++i) {
      uncut_.push_back(i);
      lengths[i] = ring_[i].side.length;
    }
    for (int count = static_cast<int>(uncut_.size()); count >= 3; --count) {
      Ear best{};
      double best_quality = 0;
      for (int i = 0; i < (count == 3 ? 1 : count); ++i) {
        Ear ear{uncut_[i], uncut_[(i + 1) % count], uncut_[(i + 2) % count], 0};
        ear.cut = count == 3 ? lengths[ear.after] : (ring_[ear.after].at - ring_[ear.before].at).norm();
        const double quality = ear_quality(ear, lengths[ear.before], lengths[ear.tip]);
        if (quality <= best_quality) continue;
        best = ear;
        best_quality = quality;
      }
      if (best_quality <= 0) return false;
      ears_.push_back(best);
      lengths[best.before] = best.cut;
      std::erase(uncut_, best.tip);
    }
    return true;
  }

  void replace_star(int vertex) {
    loose_.push_back({vertex, Vec2::Zero()});
    for (int i = 0; i < spokes_.size(); ++i) {
      const int triangle = spokes_[i] / 3;
      unseat(spokes_[i], {Vec2::Zero(), ring_[i].at, ring_[(i + 1) % ring_.size()].at});
      mesh_.triangles[triangle][0] = -1;
      for (int k = 0; k < 3; ++k) mesh_.twins[3 * triangle + k] = on_border;
    }
    leaving_[vertex] = -1;
    // The nearest neighbour stands in for the vertex. If it could go in the same sweep, a whole row might vanish.
    const auto distance = [&](const RingCorner& corner) {
      return border_[vertex] && corner.at.y() != 0 ? infinity : corner.at.squaredNorm();
    };
    spared_[std::ranges::min(ring_, {}, distance).vertex] = true;
    seats_.clear();
    for (int e = 0; e < ears_.size(); ++e) {
      RingCorner &before = ring_[ears_[e].before], &tip = ring_[ears_[e].tip], &after = ring_[ears_[e].after];
      const int triangle = spokes_[e] / 3;
      const Side cut = e + 1 == ears_.size() ? after.side : Side{on_border, ears_[e].cut};
      set_triangle(triangle, {before.vertex, tip.vertex, after.vertex}, {before.side, tip.side, cut});
      before.side = {3 * triangle + 2, cut.length};
      seats_.push_back({triangle, {before.at, tip.at, after.at}});
    }
    reseat(seats_);
    restore_triangle_inequality();
  }

  // A very crumpled star does not fit its ring when laid flat. Sides that are too long are cut down.
  void restore_triangle_inequality() {
    const std::size_t most_suspects = suspects_.size() + 10 * largest_star;
    for (std::size_t i = 0; i < suspects_.size() && i < most_suspects; ++i) {
      const int h = suspects_[i], twin = mesh_.twins[h];
      const double detour = mesh_.lengths[next_half_edge(h)] + mesh_.lengths[previous_half_edge(h)];
      if (mesh_.lengths[h] < (1 - 1e-8) * detour) continue;
      mesh_.lengths[h] = (1 - 1e-4) * detour;
      if (twin < 0) continue;
      mesh_.lengths[twin] = mesh_.lengths[h];
      suspects_.insert(suspects_.end(), {next_half_edge(twin), previous_half_edge(twin)});
    }
  }

  bool remove_if_crowded(int vertex, double spacing) {
    const double room = clearance(vertex);
    if (room >= spacing) return false;
    collect_star(vertex);
    // A lone triangle cannot be laid out as a half disc.
    if (spokes_.size() == 1 && flip_edge(next_half_edge(spokes_[0]))) collect_star(vertex);
    const bool removable = spokes_.size() > 1 && spokes_.size() <= largest_star && plan_removal(vertex, spacing / room);
    if (removable) replace_star(vertex);
    restore_delaunay();
    return removable;
  }

  bool plan_removal(int vertex, double crowding) {
    angles_.clear();
    double angle_sum = 0;
    for (const int h : spokes_) angle_sum += angles_.emplace_back(mesh_.angle(h) + 1e-9);
    const double flat_sum = border_[vertex] ? pi : 2 * pi;
    // Tips and saddles go last, so that limbs are not worn away.
    if (crowding < 1 + std::abs(angle_sum - flat_sum) / (2 * pi) || ring_has_chord()) return false;
    flatten_star(angle_sum, flat_sum);
    return plan_ears();
  }

  IntrinsicMesh mesh_;  // a dead triangle's first corner is -1
  const std::vector<double>& spacings_;
  std::vector<bool> border_, spared_;
  std::vector<int> leaving_;  // a half-edge from each vertex; -1 once it is removed
  std::vector<int> ring_index_;
  std::vector<int> first_rider_;
  std::vector<Rider> riders_;

  // Scratch space, kept to spare allocations.
  std::vector<int> suspects_, spokes_, uncut_;
  std::vector<double> angles_;
  std::vector<RingCorner> ring_;
  std::vector<Ear> ears_;
  std::vector<Loose> loose_;
  std::vector<Seat> seats_;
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
  Decimator decimator(std::move(mesh), spacings);
  decimator.run();
  return decimator.result();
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
  diffuse(weighted_edges(coarse.mesh), diffusion_rounds, normals);
  for (Vec3& normal : normals) normal.normalize();
  return normals;
}

}  // namespace nurbify
