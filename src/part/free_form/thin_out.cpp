#include "part/free_form/thin_out.h"

#include "core/random.h"
#include "mesh/thin_out.h"

namespace nurbify {

void thin_out_free_regions(LabelledMesh& labelled) {
  HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<char> stays(mesh.points.size());
  std::vector<std::pair<int, int>> sharp_edges;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] < 0 || labels[mesh.twins[h] / 3] != labels[h / 3] || labelled.sharp[h] ||
        !labelled.regions.list[labels[h / 3]].free_form)
      stays[tail(mesh, h)] = stays[head(mesh, h)] = true;
    if (labelled.sharp[h]) sharp_edges.emplace_back(tail(mesh, h), head(mesh, h));
  }
  const std::vector<int> kept = collapse_short_edges(mesh, thinning_for_fit(labelled.tolerance, labelled.noise), stays);
  if (kept.size() == labels.size()) return;
  labels = pick(labels, kept);
  labelled.sharp.assign(mesh.twins.size(), false);
  for (const auto& [from, to] : sharp_edges) labelled.sharp[mesh.find_half_edge(from, to)] = true;
  labelled.fitted.clear();
}

}  // namespace nurbify
