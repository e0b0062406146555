// Rounding the least point of a quadratic to whole numbers.
#pragma once

#include <Eigen/Core>
#include <utility>
#include <vector>

namespace nurbify {

/// A sum of unknowns with whole coefficients: pairs of an unknown and its coefficient, in ascending order.
using IntegerForm = std::vector<std::pair<int, int>>;

/// Whole numbers z are sought that make (z - mean)' inverse(covariance) (z - mean) small.
struct IntegerProblem {
  Eigen::VectorXd mean;
  Eigen::MatrixXd covariance;
  std::vector<IntegerForm> zeros;                   ///< must vanish
  std::vector<std::pair<IntegerForm, int>> floors;  ///< should be at least this large, unless that costs too much
  std::vector<IntegerForm> hints;                   ///< forms that vary little, and so are good to round first
};

/// A good solution, though not the best. `greatest_force` bounds the slope of the quadratic that a floor may hold.
Eigen::VectorXd quantize(IntegerProblem problem, double greatest_force);

}  // namespace nurbify
