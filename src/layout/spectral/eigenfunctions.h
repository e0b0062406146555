#pragma once

#include <vector>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {

struct Eigenfunction {
  double eigenvalue;
  std::vector<double> values;  ///< at the vertices; their mean square is about 1
};

/// Up to `count` solutions of L f = eigenvalue M f with eigenvalues nearest to `near`, where L is the cotangent
/// Laplacian with free borders and M holds the vertices' `masses`. Fewer if some do not converge.
std::vector<Eigenfunction> eigenfunctions_near(const IntrinsicMesh& mesh, const std::vector<double>& masses,
                                               double near, int count);

}  // namespace nurbify
