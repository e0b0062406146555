#pragma once

#include "part/labelled_mesh.h"

namespace nurbify {

struct Demotion {
  SurfaceType type;
  Vec3 place;
};

/// Changes one region of each flaw, the least. A sliver goes to its neighbours, an exact face becomes free-form, and a
/// spline is divided. Returns a place on each, and adds the exact faces to `demotions`.
std::vector<Vec3> loosen_at(LabelledMesh& labelled, const std::vector<Fault>& flaws, std::vector<Demotion>& demotions);

}  // namespace nurbify
