// A polar map of the star, as in Lee et al., "MAPS" (1998), and ear clipping.
#include "layout/intrinsic/flat_star.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace nurbify {
namespace {

constexpr double widest_flat_angle = 0.97 * pi;
constexpr double impossible_ear_discount = 1e-6;  // for one whose lengths make no triangle

void scale_angles(std::span<double> angles, double flat_sum) {
  const double angle_sum = std::accumulate(angles.begin(), angles.end(), 0.0);
  for (double& angle : angles) angle *= flat_sum / angle_sum;
  while (*std::max_element(angles.begin(), angles.end()) > widest_flat_angle)
    for (double& angle : angles) angle = 0.9 * angle + 0.1 * flat_sum / angles.size();
}

}  // namespace

// Scales the angles to a full or half turn, and the spokes so that the ring keeps its length.
void FlatStar::flatten() {
  const int count = static_cast<int>(spokes.size());
  if (crease > 0) scale_angles(std::span(angles).first(crease), pi);
  scale_angles(std::span(angles).subspan(crease), crease > 0 || ring.size() > count ? pi : 2 * pi);
  double turned = 0, true_length = 0, flat_length = 0;
  for (int i = 1; i < count; ++i) {
    turned += angles[i - 1];
    ring[i].at = ring[i].at.x() * (i == crease ? Vec2(-1, 0) : Vec2(std::cos(turned), std::sin(turned)));
  }
  for (int i = 0; i < count; ++i) {
    true_length += ring[i].side.length;
    flat_length += (ring[(i + 1) % ring.size()].at - ring[i].at).norm();
  }
  for (Corner& corner : ring) corner.at *= true_length / flat_length;
  if (ring.size() > count) ring.back().side.length = (ring.back().at - ring.front().at).norm();
}

// An end of the crease may be a tip only once all corners on one side are cut off.
bool FlatStar::crosses_crease(const Ear& ear) const {
  const auto is_end = [&](int corner) { return corner == 0 || corner == crease; };
  if (crease == 0 || !is_end(ear.tip) || is_end(ear.before) || is_end(ear.after)) return false;
  return std::ranges::count_if(uncut_, is_end) == 2;
}

// Of the triangle that an ear makes: 0 or less if it cannot be cut off, and the more the smaller its circumcircle.
double FlatStar::ear_quality(const Ear& ear) const {
  if (crosses_crease(ear)) return 0;
  const Vec2 &a = ring[ear.before].at, &b = ring[ear.tip].at, &c = ring[ear.after].at;
  for (const int other : uncut_) {
    if (other == ear.before || other == ear.tip || other == ear.after) continue;
    const Vec2& p = ring[other].at;
    if (cross(b - a, p - a) >= 0 && cross(c - b, p - b) >= 0 && cross(a - c, p - c) >= -1e-3 * square(ear.cut))
      return 0;
  }
  const double first_side = uncut_sides_[ear.before], second_side = uncut_sides_[ear.tip];
  const double perimeter = first_side + second_side + ear.cut;
  const bool possible = 2 * std::max({first_side, second_side, ear.cut}) < perimeter;
  return (possible ? 1 : impossible_ear_discount) * cross(b - a, c - b) / (first_side * second_side * ear.cut);
}

bool FlatStar::flatten_and_cut() {
  flatten();
  ears.clear();
  uncut_.clear();
  uncut_sides_.clear();
  for (int i = 0; i < ring.size(); ++i) {
    uncut_.push_back(i);
    uncut_sides_.push_back(ring[i].side.length);
  }
  for (int count = static_cast<int>(uncut_.size()); count >= 3; --count) {
    Ear best{};
    double best_quality = 0;
    for (int i = 0; i < (count == 3 ? 1 : count); ++i) {
      Ear ear{uncut_[i], uncut_[(i + 1) % count], uncut_[(i + 2) % count], 0};
      ear.cut = count == 3 ? uncut_sides_[ear.after] : (ring[ear.after].at - ring[ear.before].at).norm();
      const double quality = ear_quality(ear);
      if (quality <= best_quality) continue;
      best = ear;
      best_quality = quality;
    }
    if (best_quality <= 0) return false;
    ears.push_back(best);
    uncut_sides_[best.before] = best.cut;
    std::erase(uncut_, best.tip);
  }
  return true;
}

}  // namespace nurbify
