// The plane in which a scan is most nearly its own mirror image.
#pragma once

#include <optional>

#include "nurbify/fit.h"

namespace nurbify {

struct FoundPlane {
  MirrorPlane plane;  ///< with a unit normal, whose largest coordinate is positive
  /// The tolerance within which a symmetric model could keep nearly all points: half of how far the halves differ.
  double needed_tolerance = 0;
  double needed_by_features = needed_tolerance;  ///< the same, where a feature on one side counts too
};

/// The scan may have any pose, and gaps on either side. The plane of a flat scan does not count. Nothing if no plane
/// lays even half of the scan onto itself.
std::optional<FoundPlane> find_mirror_plane(const Scan& scan, double tolerance, unsigned seed);

/// The same measure for a given plane with a unit normal, where the halves overlap; 0 if they do not.
double tolerance_needed_by(const MirrorPlane& plane, const Scan& scan, unsigned seed);

}  // namespace nurbify
