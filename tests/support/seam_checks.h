#pragma once

#include <map>

#include "core/geometry.h"
#include "spline/sides.h"

namespace nurbify {

struct SeamErrors {
  double gap = 0;    ///< the widest, on any seam
  double angle = 0;  ///< the largest between the normals on a seam that is no crease, its ends included
};

/// Of the edges that two trim curves share.
inline SeamErrors edge_errors(const Model& model) {
  using Probes = std::vector<std::pair<Vec3, Vec3>>;  // points and normals
  std::map<int, Probes> first_sides;
  SeamErrors errors;
  for (const Face& face : model.faces) {
    for (std::size_t loop = 0; loop < face.edges.size(); ++loop) {
      for (std::size_t k = 0; k < face.edges[loop].size(); ++k) {
        const EdgeUse& use = face.edges[loop][k];
        const Curve2& trim = face.loops[loop][k];
        Probes probes;
        for (int step = 0; step <= 22 && use.edge >= 0; ++step) {
          const double share = (use.reversed ? 22 - step : step) / 22.0;
          const Vec2 uv = evaluate(trim, std::lerp(trim.knots.start(), trim.knots.end(), share));
          probes.emplace_back(evaluate(face.surface, uv),
                              evaluate(face.surface, uv, 1, 0).cross(evaluate(face.surface, uv, 0, 1)));
        }
        const Probes& other = first_sides.emplace(use.edge, probes).first->second;
        for (std::size_t i = 0; i < probes.size(); ++i) {
          errors.gap = std::max(errors.gap, (probes[i].first - other[i].first).norm());
          if (!use.crease) errors.angle = std::max(errors.angle, angle_between(probes[i].second, other[i].second));
        }
      }
    }
  }
  return errors;
}

/// Of those, and of the seams between whole sides.
inline SeamErrors seam_errors(const Model& model) {
  SeamErrors errors = edge_errors(model);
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
