// A simulated scanner, for tests.
#pragma once

#include "nurbify/scan.h"

namespace nurbify {

/// Lengths are shares of the part's diagonal.
struct Scanner {
  double spacing = 4e-3;
  double noise = 1.5e-4;  ///< along the normal, or along the ray if there are views
  double warp = 0;        ///< the sag of a gentle bend of the whole part
  unsigned seed = 1;
  std::vector<Vec3> views;  ///< unit directions toward the scanner; with any, what none of them sees is missing
};

/// Toward the faces, edges and corners of a cube.
std::vector<Vec3> views_all_round();

/// An even mesh of a closed one, with edges that are blunted over two spacings or so.
Scan scanned(const Scan& part, const Scanner& scanner);

/// Random points of the mesh, about a spacing apart.
Scan sampled(const Scan& part, const Scanner& scanner);

}  // namespace nurbify
