// Models built by hand, for tests.
#pragma once

#include <functional>

#include "nurbify/model.h"
#include "support/shapes.h"

namespace nurbify::models {

/// The surface whose control points are the shape's points at the Greville abscissae: a little inside the shape.
Surface surface_near(const shapes::Shape& shape, const Knots& u, const Knots& v);

/// An exact, rational ellipse of two curves. A hole runs clockwise.
TrimLoop ellipse(const Vec2& centre, const Vec2& radii, bool hole);

/// The cubic near a path on [0, 1], with the same ends.
Curve2 curve_near(const std::function<Vec2(double)>& path, int spans);

/// The four sides of a shape, each a polyline of a hundred steps.
std::vector<Curve3> side_curves(const shapes::Shape& shape);

/// shapes::sheet, with a wavy outline that has corners, and two holes.
Model trimmed_sheet();

enum class Tube {
  untrimmed,
  wavy_rims,
  hole_across_start,  ///< with a second hole too
  ring_of_holes,      ///< every line from rim to rim crosses one of its four holes
  hooked_rim,         ///< every such line meets the lower rim three times or more; it has one hole
};
/// shapes::vase.
Model tube(Tube kind);

/// A closed network of 6 n^2 patches with outward normals, nearly a sphere. Neighbours have different knots.
Model ball(double radius, int n = 1, int spans = 4);

/// A closed network of genus one near shapes::torus.
Model ring(int around = 4, int across = 3);

/// The model with its normals turned over. Its faces must be untrimmed.
Model inside_out(Model model);

Model transformed(Model model, const Eigen::Affine3d& transform);
Model joined(Model first, const Model& second);

}  // namespace nurbify::models
