// The linear space of surfaces in which a fit is sought.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "core/sparse.h"
#include "nurbify/nurbs.h"

namespace nurbify {

/// A face's breakpoints in u and in v, each from 0 to 1.
using Breaks = std::array<std::vector<double>, 2>;

/// The control points of all faces, one face after another, are `basis` times the unknowns, plus `offset`.
/// Periodicity and smooth seams are built into `basis`, so they hold exactly whatever the unknowns are.
struct SplineSpace {
  std::vector<Surface> faces;  ///< knots only
  SparseMatrix basis;
  Eigen::MatrixX3d offset;  ///< empty if no control point is fixed
};

using SpaceMaker = std::function<SplineSpace(const std::vector<Breaks>&)>;

/// One face with single inner knots, open or periodic in u.
SpaceMaker single_face_space(const std::array<int, 2>& degree, bool periodic);

std::vector<double> even_breaks(int spans);

/// The index of the k-th control point along a side, anticlockwise, in the given row from that side.
int index_from_side(const Surface& surface, int side, int k, int row);

}  // namespace nurbify
