// A surface prepared for many evaluations, and the local search for a foot point.
#pragma once

#include "core/geometry.h"
#include "spline/span_table.h"

namespace nurbify {

/// A point of a surface with its first derivatives.
struct Tangents {
  Vec3 point, du, dv;

  /// Of unit length, or zero at a singular point.
  Vec3 normal() const { return du.cross(dv).normalized(); }
};

struct FootPoint {
  Vec2 uv;
  Tangents at;
  double distance;
};

/// The surface must outlive it, with its knots unchanged; its control points may change.
class SurfaceEvaluator {
 public:
  explicit SurfaceEvaluator(const Surface& surface) : surface_(&surface), u_(surface.u), v_(surface.v) {}

  const Surface& surface() const { return *surface_; }
  const SpanTable& u() const { return u_; }
  const SpanTable& v() const { return v_; }

  /// Wraps periodic parameters and clamps open ones.
  Vec2 into_domain(const Vec2& uv) const;

  Tangents tangents(const Vec2& uv) const;

  /// Walks downhill from `start` to a nearest point of the untrimmed surface, by damped Gauss-Newton steps of at most
  /// a few spans. It stops after `max_steps`, or once a step would gain under `accuracy` times the distance.
  /// It never ends farther away than it began.
  FootPoint foot_point(const Vec3& target, const Vec2& start, int max_steps = 30, double accuracy = 1e-8) const;
  /// The same from a place whose tangents are known, such as the last foot.
  FootPoint foot_point(const Vec3& target, const FootPoint& start, int max_steps, double accuracy) const;

 private:
  template <class Use>
  auto with_kernel(const Use& use) const;
  template <class TangentsAt>
  FootPoint descend_to_foot(const TangentsAt& tangents_at, const Vec3& target, FootPoint foot, int max_steps,
                            double accuracy) const;

  const Surface* surface_;
  SpanTable u_, v_;
};

}  // namespace nurbify
