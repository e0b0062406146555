// How strongly each knot cell resists bending, twisting and stretching.
#pragma once

#include <vector>

#include "fit/cells.h"
#include "nurbify/fit.h"

namespace nurbify {

/// The weights of the integrals of the squared derivatives over one cell, in that cell's own unit coordinates.
struct CellFairing {
  double uu = 0, uv = 0, vv = 0, u = 0, v = 0;
  double data = 0;  ///< the weight that samples at the face's mean density would have in the cell

  /// The energy's term for two basis functions, from SpanTable::product_integrals() in each direction.
  double coupling(const Vec3& in_u, const Vec3& in_v) const {
    return (uu * in_u[2] + u * in_u[1]) * in_v[0] + (uv * in_u[1] + v * in_u[0]) * in_v[1] + vv * in_u[0] * in_v[2];
  }
};

struct FairingOptions {
  Fairing kind = Fairing::thin_plate;
  double smoothing = 1;
  std::vector<Vec2> extents;  ///< the rough length of each face in u and in v
  double finest_detail = 0;   ///< a length, below which the surface follows nothing however fine its knots are
};

/// One entry for each cell. The weights are relative to the samples' own, so neither scale nor density changes the fit.
std::vector<CellFairing> cell_fairing(const std::vector<SurfaceEvaluator>& faces, const Cells& cells,
                                      const std::vector<Sample>& samples, const FairingOptions& options);

}  // namespace nurbify
