// The surface of a free-form face, which runs on past the face's border.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "analytic/surfaces.h"
#include "brep/assembly/sweep.h"
#include "scan/neighbours.h"

namespace nurbify {

class SplineFace {
 public:
  /// The `places` are spread over the face, and its parameters are roughly lengths.
  SplineFace(Surface surface, std::vector<Vec2> places, std::optional<Sweep> sweep, std::map<int, Curve2> trims = {});
  SplineFace(const SplineFace&) = delete;

  const Surface surface;
  const std::vector<Vec2> places;
  const std::optional<Sweep> sweep;   ///< if it is an extrusion or a revolution
  const std::map<int, Curve2> trims;  ///< by the tags of its edges; if there are none, the edges are projected

  Tangents at(const Vec2& uv) const { return evaluator_.tangents(evaluator_.into_domain(uv)); }

  /// Of a point on or beside the face. The rest of the surface is passed over, even where it is nearer.
  FootPoint foot_of(const Vec3& point) const;

 private:
  SurfaceEvaluator evaluator_;
  std::vector<Vec3> points_;
  PointIndex index_;
};

inline Offset offset_from(const SplineFace& face, const Vec3& point) {
  const Tangents at = face.foot_of(point).at;
  return {at.normal().dot(point - at.point), at.normal()};
}

using SharedSpline = std::shared_ptr<const SplineFace>;

}  // namespace nurbify
