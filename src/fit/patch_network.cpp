#include "fit/patch_network.h"

#include "fit/merge/merge_patches.h"
#include "fit/smooth_seams.h"

namespace nurbify {

FitProblem problem_on(const PatchNetwork& network) {
  FitProblem problem{.across = adjacency_of(network.size(), network.seams), .extents = network.extents};
  std::vector<Seam> smooth_seams = network.seams;
  std::erase_if(smooth_seams, [](const Seam& seam) { return seam.crease; });
  problem.smooth_across = adjacency_of(network.size(), smooth_seams);
  const std::vector<Seam> hidden = hidden_seams(network.seams, network.rectangles);
  tie_seams(hidden, problem.ties);
  if (network.mirror) tie_images(*network.mirror, problem.ties);
  problem.mirror = network.mirror;
  problem.make_space = smooth_network_space(network.seams, network.nodes, hidden, problem.ties);
  return problem;
}

Model patches_of(const PatchNetwork& network, const std::vector<Surface>& surfaces) {
  Model model{{}, network.seams};
  for (const Surface& surface : surfaces) model.faces.push_back({surface});
  return model;
}

Model model_of(const PatchNetwork& network, const std::vector<Surface>& surfaces) {
  Model patches = patches_of(network, surfaces);
  return network.rectangles.empty() ? patches : merge_patches(patches, network.rectangles);
}

}  // namespace nurbify
