// The surface under a face, prepared for many evaluations, whether it is exact or a spline.
#pragma once

#include "brep/brep.h"
#include "spline/surface_evaluator.h"

namespace nurbify {

/// The face must outlive it.
class FaceSurface {
 public:
  explicit FaceSurface(const Brep::Face& face);

  const std::optional<ExactSurface>& exact() const { return face_->exact; }
  const Surface& spline() const { return face_->spline; }

  /// None for an exact surface.
  const std::optional<SurfaceEvaluator>& evaluator() const { return evaluator_; }

  Tangents tangents(const Vec2& uv) const;
  Vec3 point(const Vec2& uv) const { return tangents(uv).point; }
  /// The outer unit normal, also at a pole.
  Vec3 normal(const Vec2& uv) const;

  /// As SurfaceEvaluator's. The foot on an exact surface is the nearest of all, and may lie outside the domain.
  FootPoint foot_point(const Vec3& target, const Vec2& start, int max_steps, double accuracy) const;

  /// Into how many steps to divide a straight line in (u, v), so that the points between them show how far the
  /// surface strays from a chord.
  int sampling_steps(const Vec2& from, const Vec2& to) const;

  /// The larger of the angles that an exact surface turns through along that line; 0 for a spline.
  double turn_between(const Vec2& from, const Vec2& to) const;

 private:
  const Brep::Face* face_;
  std::optional<SurfaceEvaluator> evaluator_;
};

std::vector<FaceSurface> surfaces_of(const Brep& brep);

}  // namespace nurbify
