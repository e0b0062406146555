// Cleaning a scan step by step. fit() does what it needs of this by itself.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nurbify/fit.h"

namespace nurbify {

/// The chosen steps run in this order.
struct CleanOptions {
  /// Makes a mesh an oriented manifold without tiny fragments, tiny handles and small self-intersections.
  /// A mesh's outliers, outlines and holes can be treated only after this, so those steps imply it.
  bool repair = true;
  bool remove_outliers = false;
  bool denoise = false;          ///< by moving least squares
  bool mesh = false;             ///< turns a bare cloud into a mesh
  bool smooth_boundary = false;  ///< smooths outlines as space curves, and keeps their corners
  bool fill_holes = false;       ///< all but an open scan's outline; a bare cloud gets new points

  std::optional<Length> radius;  ///< of the neighbourhoods that smooth; by default from the sampling and the noise
  std::vector<Vec3> corners;     ///< of the outlines, each taken to the nearest point there; by default they are found

  int threads = 0;  ///< 0 is one for each core; the result is the same for any number
  ProgressCallback progress;
};

struct CleanResult {
  Scan scan;
  std::vector<std::string> cleaning;  ///< what was done, a sentence for each step that changed something
  double noise = 0;                   ///< the input's estimated standard deviation along the normal
  double radius = 0;                  ///< the one that denoising used, or 0
  std::vector<std::string> warnings;
  std::vector<std::string> reading;  ///< for the summary: a caller may copy ScanFile::reading here
};

/// Throws InputError for options that are out of range or have no step to act on, as clean() would.
void check_options(const CleanOptions& options);

/// Throws InputError for a scan or options that cannot be used, ModelError if a cloud forms no surface, and Cancelled.
CleanResult clean(const Scan& scan, const CleanOptions& options = {});

}  // namespace nurbify
