// Bounds, areas and volumes.
#pragma once

#include "brep/brep.h"

namespace nurbify {

/// The box of a sample of the trimmed faces: a little smaller than the true one, and free of what is trimmed away.
Box3 approximate_bounds(const Brep& brep);
/// From its trims, and a grid of so many steps each way.
Box3 approximate_bounds(const Brep::Face& face, int steps);

struct FaceMeasures {
  double area = 0;
  double volume = 0;  ///< of the cone from the apex to the face; negative if the face looks toward the apex
};
FaceMeasures measures_of(const Brep::Face& face, const Vec3& apex = Vec3::Zero());

/// Of a closed shell; negative if it faces inward.
double volume_of(const Brep& brep, const Brep::Shell& shell);

}  // namespace nurbify
