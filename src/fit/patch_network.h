// All that decides a network's space of surfaces, and how those make a model.
#pragma once

#include "fit/fitter.h"
#include "fit/merge/rectangles.h"

namespace nurbify {

struct PatchNetwork {
  std::vector<Vec2> extents;  ///< the rough length of each patch in u and in v
  std::vector<Seam> seams;
  std::vector<Node> nodes;
  std::vector<Rectangle> rectangles;  ///< the model's faces; none if each patch is one
  std::optional<FaceMirror> mirror;

  int size() const { return static_cast<int>(extents.size()); }
};

/// Without samples or breakpoints.
FitProblem problem_on(const PatchNetwork& network);

/// A face for each patch.
Model patches_of(const PatchNetwork& network, const std::vector<Surface>& surfaces);

/// With the patches merged, if the network has rectangles.
Model model_of(const PatchNetwork& network, const std::vector<Surface>& surfaces);

}  // namespace nurbify
