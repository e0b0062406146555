// From a wireframe to a model, without sewing: each edge is made once, with a trim curve in each of its faces.
#pragma once

#include "brep/assembly/wireframe.h"
#include "nurbify/model.h"

namespace nurbify {

struct Assembly {
  struct FailedFace {
    int face;                  ///< of the wireframe
    std::vector<Vec3> places;  ///< at which its loops go wrong, if that can be told
  };

  Model model;               ///< complete only if no face failed
  std::vector<int> sources;  ///< for each face of the model, the wireframe's; one that winds round twice gives several
  std::vector<FailedFace> failed;      ///< those whose edges do not enclose them
  std::vector<Wireframe::Edge> edges;  ///< as the model numbers them
};

/// Trim curves follow their edges to within `accuracy`, beyond any gap between the edge and the surface.
Assembly assemble(Wireframe frame, double accuracy);

}  // namespace nurbify
