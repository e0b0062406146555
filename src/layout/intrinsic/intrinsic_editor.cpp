// A flip or a removal is a homeomorphism between two triangulations of one plane polygon. The removed vertices ride
// through it: they are taken off the old triangles into the plane, and seated in the new ones.
#include "layout/intrinsic/intrinsic_editor.h"

#include <limits>
#include <utility>
#include "core/random.h"

namespace nurbify {
namespace {

// Bounds on one repair, which rounding might otherwise keep going for ever.
constexpr int most_flips = 1 << 20, most_shortenings = 320;

}  // namespace

IntrinsicEditor::IntrinsicEditor(IntrinsicMesh mesh)
    : mesh_(std::move(mesh)),
      border_(border_vertices(mesh_)),
      on_crease_(crease_vertices(mesh_)),
      changed_(mesh_.points.size(), true),
      leaving_(mesh_.points.size(), -1),
      first_rider_(mesh_.triangles.size(), -1),
      riders_(mesh_.points.size()) {
  mesh_.drop_stars();
  for (int h = 0; h < mesh_.twins.size(); ++h) leaving_[tail(mesh_, h)] = h;
  for (int h = 0; h < mesh_.twins.size(); ++h) {
    if (mesh_.twins[h] < h) continue;
    suspects_.push_back(h);
    restore_delaunay();
  }
}

void IntrinsicEditor::collect_star(int vertex, FlatStar& star) const {
  star.spokes.clear();
  star.ring.clear();
  for_spokes(vertex, [&](int h) { star.spokes.push_back(h); });
  star.crease = 0;
  if (on_crease_[vertex]) {
    const auto is_crease = [&](int h) { return mesh_.creases[h] > 0; };
    std::rotate(star.spokes.begin(), std::ranges::find_if(star.spokes, is_crease), star.spokes.end());
    star.crease =
        static_cast<int>(std::find_if(star.spokes.begin() + 1, star.spokes.end(), is_crease) - star.spokes.begin());
  }
  for (const int h : star.spokes)
    star.ring.push_back({head(mesh_, h), side(next_half_edge(h)), Vec2(mesh_.lengths[h], 0)});
  if (!border_[vertex]) return;
  const int back = previous_half_edge(star.spokes.back());
  star.ring.push_back({tail(mesh_, back), {on_border, 0}, Vec2(-mesh_.lengths[back], 0)});
}

void IntrinsicEditor::remove(int vertex, FlatStar& star) {
  loose_.push_back({vertex, Vec2::Zero()});
  std::array<char, 2> crease_ends{};
  if (star.crease > 0)
    crease_ends = {mesh_.creases[mesh_.twins[star.spokes[0]]], mesh_.creases[mesh_.twins[star.spokes[star.crease]]]};
  for (int i = 0; i < star.spokes.size(); ++i) {
    const int triangle = star.spokes[i] / 3;
    unseat(star.spokes[i], {Vec2::Zero(), star.ring[i].at, star.ring[(i + 1) % star.ring.size()].at});
    mesh_.triangles[triangle][0] = -1;
    for (int k = 0; k < 3; ++k) mesh_.twins[3 * triangle + k] = on_border;
  }
  leaving_[vertex] = -1;
  seats_.clear();
  for (int e = 0; e < star.ears.size(); ++e) {
    FlatStar::Corner &before = star.ring[star.ears[e].before], &tip = star.ring[star.ears[e].tip],
                     &after = star.ring[star.ears[e].after];
    const int triangle = star.spokes[e] / 3;
    const auto crease_from = [&](int corner) {
      return star.cuts_crease(star.ears[e]) ? crease_ends[corner > 0] : char{};
    };
    const Side cut =
        e + 1 == star.ears.size() ? after.side : Side{on_border, star.ears[e].cut, crease_from(star.ears[e].after)};
    set_triangle(triangle, {before.vertex, tip.vertex, after.vertex}, {before.side, tip.side, cut});
    before.side = {3 * triangle + 2, cut.length, crease_from(star.ears[e].before)};
    seats_.push_back({triangle, {before.at, tip.at, after.at}});
  }
  reseat(seats_);
  restore_triangle_inequality();
}

bool IntrinsicEditor::flip_edge(int h) {
  const int twin = mesh_.twins[h];
  if (mesh_.is_feature(h)) return false;
  const int a = tail(mesh_, h), b = head(mesh_, h);
  const int c = mesh_.apex(h), d = mesh_.apex(twin);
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

bool IntrinsicEditor::lead_crease_past(int h) {
  const int far = next_half_edge(h), back = previous_half_edge(h);
  if (mesh_.is_feature(far)) return false;
  mesh_.creases[far] = mesh_.creases[mesh_.twins[h]];
  mesh_.creases[mesh_.twins[far]] = mesh_.creases[back];
  for (const int side : {h, back}) mesh_.creases[side] = mesh_.creases[mesh_.twins[side]] = 0;
  on_crease_[tail(mesh_, h)] = false;
  for (const int side : {h, far, back}) note_change(mesh_.twins[side]);
  return true;
}

void IntrinsicEditor::restore_delaunay() {
  for (int flips = 0; !suspects_.empty() && flips < most_flips;) {
    const int h = suspects_.back(), twin = mesh_.twins[h];
    suspects_.pop_back();
    if (twin >= 0 && mesh_.opposite_cosine(h) + mesh_.opposite_cosine(twin) < -1e-6) flips += flip_edge(h);
  }
  suspects_.clear();
}

Decimation IntrinsicEditor::result() const {
  Decimation result;
  result.anchors.resize(leaving_.size());
  std::vector<int> number(leaving_.size(), -1);
  for (int v = 0; v < leaving_.size(); ++v) {
    if (leaving_[v] < 0) continue;
    number[v] = static_cast<int>(result.sources.size());
    result.sources.push_back(v);
  }
  IntrinsicMesh& coarse = result.mesh;
  coarse.points = pick(mesh_.points, result.sources);
  coarse.sizes = pick(mesh_.sizes, result.sources);
  for (int t = 0; t < mesh_.triangles.size(); ++t) {
    const Triangle& corners = mesh_.triangles[t];
    if (corners[0] < 0) continue;
    const int triangle = static_cast<int>(coarse.triangles.size());
    coarse.triangles.push_back({number[corners[0]], number[corners[1]], number[corners[2]]});
    for (int k = 0; k < 3; ++k) {
      coarse.lengths.push_back(mesh_.lengths[3 * t + k]);
      coarse.creases.push_back(mesh_.creases[3 * t + k]);
      result.anchors[corners[k]] = {triangle, Vec3::Unit(k)};
    }
    for (int v = first_rider_[t]; v >= 0; v = riders_[v].next) result.anchors[v] = {triangle, riders_[v].weights};
  }
  coarse.reconnect();
  return result;
}

// The third corner of a triangle whose half-edge runs from the origin along the x axis.
Vec2 IntrinsicEditor::apex(int h) const {
  const double reach = mesh_.lengths[previous_half_edge(h)];
  const double cosine = cosine_law(mesh_.lengths[h], reach, mesh_.lengths[next_half_edge(h)]);
  return reach * Vec2(cosine, std::sqrt(1 - cosine * cosine));
}

void IntrinsicEditor::set_triangle(int triangle, const Triangle& corners, const std::array<Side, 3>& sides) {
  mesh_.triangles[triangle] = corners;
  for (int k = 0; k < 3; ++k) {
    const int h = 3 * triangle + k;
    leaving_[corners[k]] = h;
    changed_[corners[k]] = true;
    mesh_.lengths[h] = sides[k].length;
    mesh_.creases[h] = sides[k].crease;
    mesh_.twins[h] = sides[k].twin;
    if (sides[k].twin >= 0) mesh_.twins[sides[k].twin] = h;
    suspects_.push_back(h);
  }
}

void IntrinsicEditor::note_change(int half_edge) {
  for (const int vertex : mesh_.triangles[half_edge / 3])
    if (vertex >= 0) changed_[vertex] = true;  // the triangle may be dead
}

// A very crumpled star does not fit its ring when laid flat. Sides that are too long are cut down.
void IntrinsicEditor::restore_triangle_inequality() {
  const std::size_t most_suspects = suspects_.size() + most_shortenings;
  for (std::size_t i = 0; i < suspects_.size() && i < most_suspects; ++i) {
    const int h = suspects_[i], twin = mesh_.twins[h];
    const double detour = mesh_.lengths[next_half_edge(h)] + mesh_.lengths[previous_half_edge(h)];
    if (mesh_.lengths[h] < (1 - 1e-8) * detour) continue;
    mesh_.lengths[h] = (1 - 1e-4) * detour;
    note_change(h);
    if (twin < 0) continue;
    mesh_.lengths[twin] = mesh_.lengths[h];
    note_change(twin);
    suspects_.insert(suspects_.end(), {next_half_edge(twin), previous_half_edge(twin)});
  }
}

// Takes the riders off the half-edge's triangle, whose corners lie at `flat`, starting with its tail.
void IntrinsicEditor::unseat(int h, const FlatTriangle& flat) {
  const int k = h % 3;
  for (int v = std::exchange(first_rider_[h / 3], -1); v >= 0; v = riders_[v].next) {
    const Vec3& weights = riders_[v].weights;
    loose_.push_back({v, weights[k] * flat[0] + weights[(k + 1) % 3] * flat[1] + weights[(k + 2) % 3] * flat[2]});
  }
}

void IntrinsicEditor::reseat(std::span<const Seat> seats) {
  for (const auto& [vertex, at] : loose_) {
    int best = 0;
    Vec3 best_areas = Vec3::Constant(-HUGE_VAL);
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

}  // namespace nurbify
