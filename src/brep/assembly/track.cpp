#include "brep/assembly/track.h"

#include "analytic/curves.h"
#include "analytic/surfaces.h"

namespace nurbify {
namespace {

int steps_along(const Wireframe::Edge& edge) {
  constexpr int fewest = 4;
  if (edge.curve.type == CurveType::spline) return std::max(2 * fewest, 2 * edge.curve.spline.knots.count());
  return is_conic(edge.curve) ? std::max(fewest, static_cast<int>((edge.end - edge.start) / radians(10))) : fewest;
}

}  // namespace

bool is_at_pole(const ExactSurface& surface, const Vec3& point, double accuracy) {
  return pole_of(surface, false) && off_axis(surface, point).norm() < accuracy;
}

Track::Track(const ExactSurface& surface, const Wireframe::Edge& edge, double accuracy, const SplineFace* spline)
    : surface_(&surface), spline_(spline), edge_(&edge), accuracy_(accuracy), uvs_(steps_along(edge) + 1) {
  const int middle = size() / 2;
  uvs_[middle] = beside(parameter(middle), Vec2::Zero());
  for (int i = middle + 1; i < size(); ++i) uvs_[i] = beside(parameter(i), uvs_[i - 1]);
  for (int i = middle - 1; i >= 0; --i) uvs_[i] = beside(parameter(i), uvs_[i + 1]);
}

Vec2 Track::beside(double t, const Vec2& near) const {
  if (spline_ && !spline_->trims.empty()) return evaluate(spline_->trims.at(edge_->tag), t);
  const Vec3 point = point_at(edge_->curve, t);
  if (spline_) return spline_->foot_of(point).uv;
  const Vec2 uv = parameters_of(*surface_, point, near);
  return is_at_pole(*surface_, point, accuracy_) ? Vec2(near.x(), uv.y()) : uv;
}

Vec2 Track::at(double t) const {
  const double share = std::clamp((t - edge_->start) / (edge_->end - edge_->start), 0.0, 1.0);
  return beside(t, uvs_[std::lround(share * (size() - 1))]);
}

void Track::shift(int direction, double by) {
  for (Vec2& uv : uvs_) uv[direction] += by;
}

// A short chord, unlike the tangent, tells two edges apart that leave a vertex in the same direction.
Vec2 Track::leaving(bool at_end) const {
  return at(std::lerp(edge_->start, edge_->end, at_end ? 0.99 : 0.01)) - (at_end ? uvs_.back() : uvs_[0]);
}

double clockwise_angle(const Vec2& from, const Vec2& to) {
  const double angle = -signed_angle(from, to);
  return angle < 0 ? angle + 2 * pi : angle;
}

}  // namespace nurbify
