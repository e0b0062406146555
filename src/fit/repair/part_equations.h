// The equations for a step of a loose part, summed over its elements.
#pragma once

#include <functional>

#include "fit/repair/loose_part.h"
#include "fit/solve/normal_equations.h"

namespace nurbify {

/// Rows are x, y and z of each unknown in turn. Sums keep the pattern, so one symbolic factorization serves all steps.
struct PartEquations {
  SparseMatrix lower;  ///< the 3 x 3 blocks on and under the diagonal
  Eigen::VectorXd right_side;

  /// All zero, with room for what the elements couple.
  PartEquations(int unknowns, const std::vector<Element>& elements);

  /// Adds of_points(k), which is over the control points of element k, for each chosen k. The calls run in parallel.
  void add(const std::vector<Element>& elements, const std::vector<int>& chosen,
           const std::function<DenseEquations(int)>& of_points);

 private:
  void scatter(const Element& element, const DenseEquations& own);
};

}  // namespace nurbify
