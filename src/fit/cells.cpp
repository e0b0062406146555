#include "fit/cells.h"

#include <numeric>

#include "core/parallel.h"

namespace nurbify {

Cells::Cells(const std::vector<SurfaceEvaluator>& faces, const std::vector<Sample>& samples) {
  for (int face = 0; face < faces.size(); ++face) {
    first_cell_.push_back(size());
    columns_.push_back(faces[face].v().size());
    for (int u = 0; u < faces[face].u().size(); ++u)
      for (int v = 0; v < columns_.back(); ++v) cells_.push_back({face, u, v});
  }
  std::vector<int> cell_of(samples.size());
  parallel_for(samples.size(), [&](std::size_t i) {
    const auto& [face, uv] = samples[i].place;
    cell_of[i] = index({face, faces[face].u().find(uv.x()), faces[face].v().find(uv.y())});
  });
  first_sample_.assign(cells_.size() + 2, 0);
  for (const int cell : cell_of) ++first_sample_[cell + 2];
  std::partial_sum(first_sample_.begin(), first_sample_.end(), first_sample_.begin());
  order_.resize(samples.size());
  for (int i = 0; i < samples.size(); ++i) order_[first_sample_[cell_of[i] + 1]++] = i;
}

std::vector<SurfaceEvaluator> evaluators_of(const std::vector<Surface>& surfaces) {
  return {surfaces.begin(), surfaces.end()};
}

}  // namespace nurbify
