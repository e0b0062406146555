#pragma once

#include "core/geometry.h"
#include "spline/sides.h"

namespace nurbify {

struct SeamErrors {
  double gap = 0;    ///< the widest, on any seam
  double angle = 0;  ///< the largest between the normals on a seam that is no crease, its ends included
};

inline SeamErrors seam_errors(const Model& model) {
  SeamErrors errors;
  for (const Seam& seam : model.seams) {
    const auto derivative = [&](FaceSide side, double t, int in_u, int in_v) {
      return evaluate(model.faces[side.face].surface, from_side_frame(side.side, {t, 0}), in_u, in_v);
    };
    const auto normal = [&](FaceSide side, double t) {
      return derivative(side, t, 1, 0).cross(derivative(side, t, 0, 1)).eval();
    };
    for (int step = 0; step <= 22; ++step) {
      const double t = step / 22.0;
      errors.gap = std::max(errors.gap, (derivative(seam.a, t, 0, 0) - derivative(seam.b, 1 - t, 0, 0)).norm());
      const double angle = angle_between(normal(seam.a, t), normal(seam.b, 1 - t));
      if (!seam.crease) errors.angle = std::max(errors.angle, angle);
    }
  }
  return errors;
}

}  // namespace nurbify
