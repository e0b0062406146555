// The part of a fit that a local repair may change.
#pragma once

#include "core/sparse.h"
#include "fit/cells.h"
#include "spline/second_derivatives.h"

namespace nurbify {

/// The unknowns that act on some cells, and the control points that those move. The moving points are numbered in
/// order by their *slots*; vectors over them hold x, y and z of each in turn.
class LoosePart {
 public:
  /// `faces` evaluate `surfaces`, which lie in the space of `basis`. `loose` marks cells. All but it must outlive this.
  LoosePart(const std::vector<SurfaceEvaluator>& faces, const Cells& cells, const SparseMatrix& basis,
            const std::vector<char>& loose, std::vector<Surface>& surfaces);

  /// From the coordinates of the loose unknowns to those of the moving points.
  const SparseMatrix& basis() const { return basis_; }
  /// For each control point of all faces, its slot or -1.
  const std::vector<int>& slots() const { return slots_; }
  const std::vector<int>& moving_points() const { return moving_; }
  const Vec3& point(int index) const { return *points_[index]; }

  /// The slots of the moving points that act on a cell.
  std::vector<int> slots_of(int cell) const;

  /// Adds to a column the gradient, in the moving points, of by.point . S + by.du . S_u + ... + by.dvv . S_vv at a
  /// place.
  void add_slopes(const Place& place, const SecondDerivatives& by, int column, std::vector<Triplet>& entries) const;

  void move(const Eigen::VectorXd& shift);

 private:
  template <class Visit>
  void for_each_point(const Cell& cell, const Visit& visit) const;

  const std::vector<SurfaceEvaluator>& faces_;
  const Cells& cells_;
  std::vector<Vec3*> points_;
  std::vector<int> first_point_;  // of each face
  std::vector<int> moving_, slots_;
  SparseMatrix basis_;
};

}  // namespace nurbify
