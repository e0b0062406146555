// Solving with a supernodal factor. CHOLMOD's own solve calls BLAS twice for each supernode, and for a few right sides
// those calls cost as much as their arithmetic.
#pragma once

#include <cholmod.h>

#include <Eigen/Core>

namespace nurbify {

Eigen::MatrixXd solve_by_substitution(const cholmod_factor& lower, const Eigen::MatrixXd& right_sides);

}  // namespace nurbify
