// The first look at a scan: whether it can be fitted at all, its frame, its noise and its outliers.
#pragma once

#include "nurbify/scan.h"
#include "scan/noise.h"
#include "scan/sampling/sections.h"
#include "scan/sampling/two_sides.h"

namespace nurbify {

struct Survey {
  Vec3 centre;
  double size;  ///< the diagonal without far outliers; the centred frame is (point - centre) / size

  Noise noise;               ///< in the centred frame
  std::vector<int> inliers;  ///< of a cloud: a random subset of its points, less the outliers
  double outlier_share = 0;
  double rounding = 0;  ///< of a mesh's numbers, in the centred frame

  bool touching_bodies = false;  ///< they would pass for each other's noise, so it was measured on each alone
  /// What a cloud shows, in the centred frame. understand() seeks the sections, and drops a wall that is not wanted.
  std::optional<SectionStack> sections;
  std::optional<ThinWall> wall;

  /// As a scan is, and the mesh that a CAD program saved is not.
  bool is_noisy() const { return noise.sigma >= 10 * rounding; }
};

/// The scan must be well formed. Throws InputError if it spans no surface.
Survey survey_scan(const Scan& scan, unsigned seed);

Scan in_centred_frame(const Scan& scan, const Survey& survey);

/// A place in the centred frame, as the user's coordinates.
std::string coordinates_of(const Vec3& centred, const Survey& survey);

}  // namespace nurbify
