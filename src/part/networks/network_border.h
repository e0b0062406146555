// What lies beyond the border of a region that is to be a network.
#pragma once

#include "part/labelled_mesh.h"
#include "scan/neighbours.h"

namespace nurbify {

class NetworkBorder {
 public:
  NetworkBorder(const LabelledMesh& labelled, int region);
  NetworkBorder(const NetworkBorder&) = delete;

  /// The region across the nearest part of the border, or -1 where the scan ends. The way `along` it, with the region
  /// on the left, tells the two sides of a narrow strip apart.
  int neighbour_at(const Vec3& point, const Vec3& along) const;

 private:
  const LabelledMesh& labelled_;
  std::vector<int> half_edges_;
  std::vector<Vec3> middles_;
  PointIndex index_;
};

}  // namespace nurbify
