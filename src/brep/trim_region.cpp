// The loops are flattened and sorted into thin slabs of u. A point is inside if an odd number of its slab's segments
// pass below it; since v is never periodic, that holds on tubes too.
#include "brep/trim_region.h"

#include <algorithm>
#include <numeric>

#include "brep/trim_loops.h"

namespace nurbify {

namespace {

std::vector<TrimLoop> trims_of(const Brep::Face& face) {
  std::vector<TrimLoop> loops;
  for (std::size_t i = 0; i < face.loops.size() && face.trimmed; ++i) loops.push_back(trim_loop_of(face.loops[i]));
  return loops;
}

}  // namespace

TrimRegion::TrimRegion(const Brep::Face& face, double accuracy) : TrimRegion(face.spline, trims_of(face), accuracy) {}

TrimRegion::TrimRegion(const Surface& surface, const std::vector<TrimLoop>& loops, double accuracy)
    : domain_(domain_of(surface)), period_(period_of(surface)) {
  if (loops.empty()) return;
  std::vector<Segment> segments;
  for (const TrimLoop& loop : loops) {
    const std::vector<LoopPoint> points = flatten(unwrapped(loop, surface), surface, accuracy);
    // Each corner is wrapped once, so that the two segments that meet there agree on it to the last bit.
    const auto corner = [&](std::size_t i) {
      const Vec2& uv = points[i % (points.size() - 1)].uv;
      return Vec2(wrapped(uv.x()), uv.y());
    };
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
      Segment segment{corner(i), corner(i + 1)};
      const double run = points[i + 1].uv.x() - points[i].uv.x();
      int turns =
          period_ > 0 ? static_cast<int>(std::lround((run - segment.right.x() + segment.left.x()) / period_)) : 0;
      if (turns < 0 || (turns == 0 && segment.left.x() > segment.right.x())) std::swap(segment.left, segment.right);
      turns = std::abs(turns);
      for (int turn = 0; turn <= turns; ++turn)
        segments.push_back({segment.left - Vec2(turn * period_, 0), segment.right + Vec2((turns - turn) * period_, 0)});
    }
  }

  constexpr std::size_t most_slabs = 8192;
  slab_starts_.resize(std::min(most_slabs, segments.size()) + 1);
  const auto for_each_entry = [&](const auto& visit) {
    for (const Segment& segment : segments)
      for (int slab = slab_of(segment.left.x()), last = slab_of(segment.right.x()); slab <= last; ++slab)
        visit(slab, segment);
  };
  for_each_entry([&](int slab, const Segment&) { ++slab_starts_[slab]; });
  std::partial_sum(slab_starts_.begin(), slab_starts_.end(), slab_starts_.begin());
  segments_.resize(slab_starts_.back());
  for_each_entry([&](int slab, const Segment& segment) { segments_[--slab_starts_[slab]] = segment; });
}

int TrimRegion::slab_of(double u) const {
  const double slabs = static_cast<double>(slab_starts_.size() - 1);
  return static_cast<int>(std::clamp((u - domain_.min().x()) / domain_.sizes().x() * slabs, 0.0, slabs - 1));
}

double TrimRegion::wrapped(double u) const {
  const double start = domain_.min().x(), end = domain_.max().x();
  if (period_ == 0 || (u >= start && u < end)) return u;
  u -= period_ * std::floor((u - start) / period_);
  return u >= start && u < end ? u : start;
}

bool TrimRegion::contains(const Vec2& uv) const {
  const Vec2 point(wrapped(uv.x()), uv.y());
  if (!domain_.contains(point) || !uv.allFinite()) return false;
  if (slab_starts_.empty()) return true;
  const int slab = slab_of(point.x());
  bool inside = false;
  for (int i = slab_starts_[slab]; i < slab_starts_[slab + 1]; ++i) {
    const auto& [left, right] = segments_[i];
    inside ^= left.x() <= point.x() && point.x() < right.x() && cross(right - left, point - left) >= 0;
  }
  return inside;
}

}  // namespace nurbify
