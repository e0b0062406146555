// The triangles that close a gap in a scan. They only tell which faces meet, so their shapes do not matter.
#pragma once

#include <optional>

#include "part/labelled_mesh.h"

namespace nurbify {

/// The angle that a closed polygon goes round the axis.
double turn_about(const ExactSurface& surface, const std::vector<Vec3>& polygon);

/// Its vertices and its regions are numbered on from those of the mesh.
class Filling {
 public:
  explicit Filling(const LabelledMesh& labelled) : labelled_(&labelled) {}

  const Vec3& point(int vertex) const;
  std::vector<Vec3> points_of(const std::vector<int>& vertices) const;
  const ExactSurface& surface(int region) const;
  double area() const { return area_; }

  int add_vertex(const Vec3& point);
  int add_region(Region region);
  void add_triangle(const Triangle& triangle, int region);
  /// Round a new vertex. The polygon runs anticlockwise.
  void add_fan(const std::vector<int>& polygon, const Vec3& middle, int region);

  /// The surface that explains both regions as well as their own do, if there is one.
  std::optional<ExactSurface> common_surface(int a, int b) const;
  /// They must have one.
  void join(int a, int b) { joined_.emplace_back(a, b); }

  void apply_to(LabelledMesh& labelled) const;

 private:
  const LabelledMesh* labelled_;
  std::vector<Vec3> points_;
  std::vector<Triangle> triangles_;
  std::vector<int> labels_;
  std::vector<Region> regions_;
  std::vector<std::pair<int, int>> joined_;
  double area_ = 0;
};

}  // namespace nurbify
