// A surface as a grid of nearly bilinear quadrilaterals, for projecting very many points and for thinning them.
#pragma once

#include <optional>
#include <span>

#include "core/geometry.h"
#include "fit/spline_space.h"
#include "mesh/triangle_tree.h"

namespace nurbify {

class QuadBlanket {
 public:
  /// No quadrilateral is farther than `tolerance` from the surface. All lines run right across, so there are no cracks.
  QuadBlanket(const Surface& surface, double tolerance);

  /// The direction in which the blanket shows the most area.
  const Vec3& normal() const { return normal_; }

  /// The parameters of the point's foot on the blanket. A point beyond its border, or over a ridge, gets the nearest.
  Vec2 parameters(const Vec3& point) const;
  std::vector<Vec2> parameters(std::span<const Vec3> points) const;

  /// The indices, ascending, of the points that are nearest to a vertex: many where the surface bends, few elsewhere.
  std::vector<int> thin(std::span<const Vec3> points) const;

 private:
  struct Quad {
    Vec3 centre;
    Eigen::Matrix<double, 2, 3> to_plane;  ///< an offset from the centre, in half-sides along the mid-plane
    Vec2 twist;
  };

  void index_plane();
  int first_guess(const Vec3& point) const;
  const Vec3& vertex(int i, int j) const { return vertices_[i * lines_[1].size() + j]; }
  int columns() const { return static_cast<int>(lines_[1].size()) - 1; }

  Breaks lines_;
  std::vector<Vec3> vertices_;
  std::vector<Quad> quads_;
  Vec3 normal_;

  Eigen::Affine3d to_grid_;
  Eigen::Vector2i grid_size_;
  std::vector<int> quad_of_cell_;
  std::optional<TriangleTree> tree_;  // only if the blanket cannot be seen whole along its normal
};

}  // namespace nurbify
