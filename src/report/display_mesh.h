// A model as triangles and lines, fine enough to be coloured vertex by vertex.
#pragma once

#include <vector>

#include "brep/brep.h"
#include "spline/sides.h"

namespace nurbify {

struct DisplayMesh {
  struct Vertex {
    Place place;
    Vec3 point, normal;
    double mean_curvature, gaussian_curvature;  ///< the mean is positive where the outer side is convex
  };
  std::vector<Vertex> vertices;  ///< each belongs to one face
  std::vector<Triangle> triangles;
  double spacing = 0;  ///< no side of a triangle is longer

  /// Line segments, as pairs of ends.
  std::vector<Vec3> seams, creases, borders;
  std::vector<Vec2> borders_in_chart;
};

/// Has about `vertices` vertices, or as many more as the model's shape needs.
DisplayMesh display_mesh(const Brep& brep, std::size_t vertices);

}  // namespace nurbify
