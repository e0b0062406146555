// How noisy a scan is, and which of its points are not on the surface at all.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "nurbify/scan.h"
#include "scan/neighbours.h"

namespace nurbify {

struct Noise {
  double sigma = 0;     ///< the standard deviation along the normal; 0 if the points are too few to tell
  int neighbours = 20;  ///< how many nearest points make a sheet that is clearly wider than it is thick
};

/// Errs on the low side: shape that the sampling is too coarse for does not count as noise.
Noise estimate_noise(std::span<const Vec3> points, const PointIndex& index);

/// The most noise that a mesh can have, given how flat its triangles lie against each other. The vertices of a mesh
/// from CAD are too few to show that by themselves.
double noise_limit(const Scan& mesh);

/// The typical noise of a mesh's bodies, each taken alone. Nothing if it is mostly one body, or mostly loose triangles.
std::optional<Noise> noise_of_separate_bodies(const Scan& mesh);

/// Marks the points that stand alone, more than `min_distance` off the sheet that their neighbours form.
std::vector<char> find_outliers(std::span<const Vec3> points, const PointIndex& index, double min_distance);

}  // namespace nurbify
