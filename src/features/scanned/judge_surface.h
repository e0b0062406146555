// How well an exact surface explains noisy samples.
#pragma once

#include "features/scanned/samples.h"

namespace nurbify {

struct Choice {
  ExactSurface surface;
  double rms = 0;   ///< of the distances
  double cost = 0;  ///< the mean of the squared misfits, with a cap on each
};

/// Whether its sizes are ones that a part can have.
bool is_sound(const ExactSurface& surface);

/// Of the surface as it is. Both measures are infinite unless it is sound.
Choice judged(const ExactSurface& surface, std::span<const ScanSample> samples, double noise);

}  // namespace nurbify
