// The linear least-squares problem behind curve fitting.
#pragma once

#include <vector>

#include "spline/change_basis.h"
#include "spline/control_net.h"

namespace nurbify {

/// The control points that bring each row's combination nearest to its row of `targets`. An open spline begins at the
/// first target and ends at the last, exactly. `smoothing` weighs the squared second differences of the control points,
/// which decide those that the rows leave free. Throws ModelError if some are still free.
ControlNet solve_net(const Knots& knots, const std::vector<BasisRow>& rows, const ControlNet& targets,
                     double smoothing);

}  // namespace nurbify
