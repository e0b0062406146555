// Made-up scans, in millimetres, with the faults that real ones have. The same arguments give the same scan.
#pragma once

#include "nurbify/scan.h"

namespace nurbify::examples {

/// A car's front fender as a bare cloud, with a wheel arch, a swage line, a hole for a lamp, and a few stray points.
Scan fender(std::size_t points, double noise);

/// A thigh bone as a closed mesh of about so many vertices, as segmented from a CT scan.
Scan femur(std::size_t points, double noise);

/// The same bone with the steps of voxels of that size, as a threshold leaves it.
Scan stepped_femur(double voxel);

/// The stump of a lower leg, as a mesh that is open at the knee.
Scan limb(double noise);

/// A bare cloud of the mesh, in the scanner's own frame.
Scan scan_of(const Scan& mesh, std::size_t points, double noise);

}  // namespace nurbify::examples
