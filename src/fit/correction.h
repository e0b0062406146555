// Parameter correction: moving each sample's place toward its foot point.
#pragma once

#include "fit/cells.h"

namespace nurbify {

/// Puts the sample's place back at its home, from where its whole offset counts as error.
inline void send_home(Sample& sample) {
  sample.place = sample.home;
  sample.normal.setZero();
  sample.tangent.setZero();
}

/// Takes a few local steps for each sample, across seams where they lead there, and sets its normal, tangent and
/// residual. No sample jumps, so none can land on another sheet that happens to be near.
void correct_places(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, std::vector<Sample>& samples);
/// The same for the chosen samples only.
void correct_places(const std::vector<SurfaceEvaluator>& faces, const Adjacency& across, const std::vector<int>& chosen,
                    std::vector<Sample>& samples);

}  // namespace nurbify
