// The map's gradients are fitted to the field by least squares, in which a wrong direction weighs more than a wrong
// size. The whole unknowns are then rounded, and the fit is repeated under convex conditions against flips, as in
// Bommes et al., "Integer-Grid Maps for Reliable Quad Meshing" (2013), here by the alternating direction method of
// multipliers.
#include "layout/field/grid_map.h"

#include "core/budget.h"
#include "core/parallel.h"
#include "layout/field/grid_space.h"

namespace nurbify {
namespace {

constexpr int most_wholes = 3000;  // two for each singular point or corner; their covariance is a dense matrix
constexpr int columns_at_once = 128;
constexpr double cell_size_weight = 0.3;
constexpr double cone_stiffness = 4, cone_radius = 0.3;  // in patches
constexpr double greatest_force = 30;
constexpr int upright_rounds = 30;
constexpr double upright_penalty = 3, least_scale = 0.25, greatest_multiplier = 10;
constexpr double grid_over_relaxation = 1.6;
constexpr double anchoring = 1e-7;  // the grid may be free to slide along a closed crease

// The nearest 2 x 2 matrix, by rows, whose symmetric part has no eigenvalue below `least_scale`. Such matrices form a
// convex set, and none of them flips a triangle.
Eigen::Vector4d nearest_upright(const Eigen::Vector4d& matrix) {
  const double spare = (matrix[0] + matrix[3]) / 2 - least_scale, turn = (matrix[2] - matrix[1]) / 2;
  Vec2 shear((matrix[0] - matrix[3]) / 2, (matrix[1] + matrix[2]) / 2);
  if (shear.norm() <= spare) return matrix;
  const double radius = std::max(0.0, (spare + shear.norm()) / 2);
  shear = radius * shear.normalized();
  return {least_scale + radius + shear.x(), shear.y() - turn, shear.y() + turn, least_scale + radius - shear.x()};
}

// The squared difference between the gradients of the map and those that the field asks for.
class Misfit {
 public:
  Misfit(const IntrinsicMesh& mesh, const CrossField& field, const GridSpace& space)
      : targets_(4 * mesh.triangles.size()), weights_(targets_.size()), penalties_(targets_.size()) {
    std::vector<Triplet> entries;
    for (int t = 0; t < mesh.triangles.size(); ++t) {
      const Vec2& sides = field.sides[t];
      // The gradient that suits three edges best, with a trifle added for triangles that have no area.
      Eigen::Matrix<double, 2, 3> edges;
      for (int k = 0; k < 3; ++k) edges.col(k) = Vec2(field.edges[3 * t + k].real(), field.edges[3 * t + k].imag());
      const Eigen::Matrix2d gram = edges * edges.transpose() + 1e-4 * edges.squaredNorm() * Eigen::Matrix2d::Identity();
      const Eigen::Matrix<double, 2, 3> gradient = gram.inverse() * edges;
      double clearance = 0;
      for (const int vertex : mesh.triangles[t]) clearance += space.clearances[vertex] / 3;
      const double weight = (mesh.area(t) + 1e-3 * edges.squaredNorm()) / sides.prod() *
                            (1 + cone_stiffness * std::exp(-square(clearance / cone_radius)));
      for (const int coordinate : {0, 1}) {
        for (const int arm : {0, 1}) {
          const int row = 4 * t + 2 * coordinate + arm;
          for (int k = 0; k < 3; ++k)
            entries.emplace_back(row, 2 * (3 * t + k) + coordinate, sides[coordinate] * gradient(arm, k));
          penalties_[row] = upright_penalty * weight;
          targets_[row] = coordinate == arm ? 1 : 0;
          weights_[row] = coordinate == arm ? cell_size_weight * weight : weight;
        }
      }
    }
    const SparseMatrix gradients = from_triplets(targets_.size(), space.edges.rows(), entries);
    rows_ = gradients * space.edges;
    rows_.prune(1.0, 1e-12);  // far quicker than a pruned product
  }

  // The least point with all unknowns real, as far as the whole ones go.
  void describe(IntegerProblem& problem, int wholes) const {
    const Cholesky factor(normal_matrix(rows_, weights_));
    problem.mean = factor.solve(rows_.transpose() * weights_.cwiseProduct(targets_)).bottomRows(wholes);
    problem.covariance.resize(wholes, wholes);
    for (int first = 0; first < wholes; first += columns_at_once) {
      const int count = std::min(columns_at_once, wholes - first);
      Eigen::MatrixXd units = Eigen::MatrixXd::Zero(rows_.cols(), count);
      units.middleRows(rows_.cols() - wholes + first, count).setIdentity();
      problem.covariance.middleCols(first, count) = factor.solve(units).bottomRows(wholes);
    }
  }

  // What least_point() needs that does not depend on the values of the whole unknowns.
  void factor_reals(int wholes) {
    reals_ = rows_.leftCols(rows_.cols() - wholes);
    factor_.emplace(normal_matrix(reals_, weights_ + penalties_));
  }

  // All unknowns, given the whole ones, with each triangle's gradients kept upright as far as that can be done.
  Eigen::VectorXd least_point(const Eigen::VectorXd& wholes) const {
    const Eigen::VectorXd fixed = rows_.rightCols(wholes.size()) * wholes;
    const Eigen::VectorXd pulls = weights_.cwiseProduct(targets_ - fixed);
    Eigen::VectorXd upright = targets_, multipliers = Eigen::VectorXd::Zero(targets_.size()), unknowns(rows_.cols());
    unknowns.tail(wholes.size()) = wholes;
    for (int round = 0; round < upright_rounds; ++round) {
      unknowns.head(reals_.cols()) =
          factor_->solve(reals_.transpose() * (pulls + penalties_.cwiseProduct(upright - multipliers - fixed)));
      const Eigen::VectorXd gradients = rows_ * unknowns;
      for (Eigen::Index row = 0; row < gradients.size(); row += 4) {
        const Eigen::Vector4d shifted = grid_over_relaxation * gradients.segment<4>(row) +
                                        (1 - grid_over_relaxation) * upright.segment<4>(row) +
                                        multipliers.segment<4>(row);
        upright.segment<4>(row) = nearest_upright(shifted);
        const Eigen::Vector4d excess = shifted - upright.segment<4>(row);
        multipliers.segment<4>(row) = excess / std::max(1.0, excess.norm() / greatest_multiplier);
      }
    }
    return unknowns;
  }

 private:
  static SparseMatrix normal_matrix(const SparseMatrix& rows, const Eigen::VectorXd& weights) {
    SparseMatrix identity(rows.cols(), rows.cols());
    identity.setIdentity();
    const SparseMatrix weighted = weights.asDiagonal() * rows;
    return SparseMatrix(rows.transpose() * weighted) + anchoring * identity;
  }

  SparseMatrix rows_;  // four for each triangle: the derivative of each coordinate along each arm, over its wanted size
  Eigen::VectorXd targets_, weights_, penalties_;
  SparseMatrix reals_;  // the columns of the real unknowns
  std::optional<Cholesky> factor_;
};

}  // namespace

Outcome<GridMap> find_grid_map(const WorkingMesh& working, const CrossField& field, const Progress& progress) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  GridSpace space = make_grid_space(working, field);
  if (space.wholes > most_wholes) return Failure{"the directions of curvature are too tangled"};
  progress.budget().spend(Work::quantized_product, square(static_cast<double>(space.wholes)));
  Misfit misfit(mesh, field, space);
  Eigen::VectorXd wholes;
  const auto round_wholes = [&] {
    misfit.describe(space.conditions, space.wholes);
    wholes = quantize(std::move(space.conditions), greatest_force);
  };
  in_parallel(round_wholes, [&] { misfit.factor_reals(space.wholes); });
  const Eigen::VectorXd unknowns = misfit.least_point(wholes), edges = space.edges * unknowns;
  GridMap map;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const auto miss = [&](int axis) {
      const int unknown = space.coordinates[tail(mesh, h)][axis];
      return unknown < 0 ? 0 : std::round(unknowns[unknown]) - unknowns[unknown];
    };
    map.edges.emplace_back(edges[2L * h], edges[2L * h + 1]);
    map.misses.push_back(Complex(miss(0), miss(1)) * quarter_turns(space.corner_turns[h]));
  }
  return map;
}

}  // namespace nurbify
