// The wall of a low step, and the fillet at one end of it, look like one round face that overhangs.
#pragma once

#include "features/scanned/samples.h"

namespace nurbify {

struct FilletedStep {
  ExactSurface wall, fillet;
};

/// The two, if they explain the points clearly better than `round` does. That is a cylinder or a torus which runs into
/// the plane `floor`, and ends in an edge at the parallel plane `top`.
std::optional<FilletedStep> fit_filleted_step(const ExactSurface& round, const ExactSurface& floor,
                                              const ExactSurface& top, std::vector<Vec3> points,
                                              const Samples& samples);

}  // namespace nurbify
