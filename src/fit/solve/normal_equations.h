// The normal equations of the fit, over the control points of all faces.
#pragma once

#include <vector>

#include "core/sparse.h"
#include "fit/solve/fairing.h"

namespace nurbify {

struct CellSums;
struct FaceBasis;

/// One row for each control point or unknown.
using PointRows = Eigen::Matrix<double, Eigen::Dynamic, 3, Eigen::RowMajor>;

/// Two systems from one pass over the samples. In the point system a sample's error is its whole offset from the
/// surface at its place, so x, y and z part. In the tangent system an offset along the surface counts for little, so
/// the surface may slide as it would under many rounds of parameter correction. Memory does not grow with the samples.
class NormalEquations {
 public:
  /// `sliding` is the weight of an offset along the surface, beside 1 for an offset along its normal.
  void accumulate(const std::vector<SurfaceEvaluator>& faces, const Cells& cells, const std::vector<Sample>& samples,
                  const std::vector<CellFairing>& fairing, double sliding);

  SparseMatrix point_matrix() const;
  const PointRows& point_right_side() const { return point_right_side_; }

  PointRows tangent_product(const PointRows& points) const;
  const PointRows& tangent_right_side() const { return tangent_right_side_; }

  /// The coupling of two control points: the six entries of a symmetric 3 x 3 block, then the point system's entry.
  using Block = Eigen::Array<double, 8, 1>;

 private:
  /// Control point (i, j) keeps its blocks with (i + 0..degree_u, j - degree_v..j + degree_v).
  struct Net {
    int rows, columns, degree_u, degree_v, first_point;
    std::size_t first_block;

    std::size_t block(int i, int j, int step_u, int step_v) const {
      return first_block + (static_cast<std::size_t>(i * columns + j) * (degree_u + 1) + step_u) * (2 * degree_v + 1) +
             degree_v + step_v;
    }
  };

  Vec3 tangent_row(const Net& net, int i, int j, const PointRows& points) const;
  void add_cell(const SurfaceEvaluator& face, const Cell& cell, const CellSums& sums, const CellFairing& fairing);

  std::vector<Net> nets_;
  std::vector<Block> blocks_;
  PointRows point_right_side_, tangent_right_side_;
};

/// Over a few control points, with x, y and z of each in turn.
struct DenseEquations {
  Eigen::MatrixXd matrix;
  Eigen::VectorXd right_side;
};

/// One cell's share of the tangent system, over its control points by function in u and then in v.
DenseEquations tangent_equations_of(const FaceBasis& basis, const Cell& cell, std::span<const int> members,
                                    const std::vector<Sample>& samples, const CellFairing& fairing, double sliding);

}  // namespace nurbify
