// Where exact surfaces meet.
#pragma once

#include <optional>
#include <vector>

#include "core/geometry.h"
#include "nurbify/exact.h"

namespace nurbify {

/// One damped Gauss-Newton step of a point toward some surfaces and curves at once.
class JointStep {
 public:
  explicit JointStep(double damping) : moments_(damping * Eigen::Matrix3d::Identity()) {}

  void toward_surface(double distance, const Vec3& normal);
  void toward_curve(const Vec3& way_to_it, const Vec3& unit_tangent);
  Vec3 move() const;

 private:
  Eigen::Matrix3d moments_;
  Vec3 pull_ = Vec3::Zero();
};

/// A point near `start` that lies on all the surfaces, or as nearly as one does. It does not wander along a direction
/// in which they are tangent.
Vec3 common_point(const std::vector<const ExactSurface*>& surfaces, const Vec3& start);

/// A point near `start` at which two tangent surfaces touch; they do so along about the direction `along`.
Vec3 contact_point(const ExactSurface& a, const ExactSurface& b, const Vec3& start, const Vec3& along);

/// The one point within `reach` of `start` at which two surfaces touch, to within `gap`, if there is such a point.
std::optional<Vec3> touching_point(const ExactSurface& a, const ExactSurface& b, const Vec3& start, double reach,
                                   double gap);

/// The point near `start` on the edge of a and b at which that edge runs parallel to c.
Vec3 grazing_point(const ExactSurface& a, const ExactSurface& b, const ExactSurface& c, const Vec3& start);

/// Surfaces whose normals agree so nearly were drawn tangent.
inline constexpr double tangent_angle = radians(0.4);
bool are_tangent_at(const ExactSurface& a, const ExactSurface& b, const Vec3& point);

/// The lines and conics that two surfaces of these kinds could share, through a point that is on both. The caller
/// must test them.
std::vector<EdgeCurve> closed_forms(const ExactSurface& a, const ExactSurface& b, const Vec3& point);

}  // namespace nurbify
