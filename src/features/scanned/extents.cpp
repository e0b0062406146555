#include "features/scanned/extents.h"

#include "core/random.h"
#include "features/relabel.h"

namespace nurbify {
namespace {

constexpr std::size_t samples_for_fit = 4000, samples_kept = 300;

}  // namespace

std::vector<Extent> find_extents(const Samples& samples, const Regions& regions) {
  std::vector<Extent> extents(regions.list.size());
  std::vector<int> owner(samples.size(), no_label);
  for (int t = 0; t < regions.of_triangle.size(); ++t)
    for (const int vertex : samples.mesh.triangles[t]) owner[vertex] = regions.of_triangle[t];
  for (const int h : label_borders(samples.mesh, regions.of_triangle)) {
    if (samples.mesh.twins[h] < 0) continue;
    const int own = regions.of_triangle[h / 3], other = regions.of_triangle[samples.mesh.twins[h] / 3];
    extents[own].borders[other] += edge_length(samples.mesh, h);
    extents[own].rim.push_back(tail(samples.mesh, h));
  }
  for (const Extent& extent : extents)
    for (const int vertex : extent.rim) owner[vertex] = no_label;
  for (int vertex = 0; vertex < owner.size(); ++vertex)
    if (owner[vertex] != no_label) extents[owner[vertex]].inner.push_back(vertex);
  return extents;
}

// The normals give a blunted edge away. They are held to the surface that they had, and then to the new one.
void refit_region(const Samples& samples, Region& region, Extent& extent, bool choose_type) {
  constexpr double most_deviations = 3.5;
  constexpr std::size_t fewest = 12;
  const std::vector<int> some = pick(extent.inner, random_subset(extent.inner.size(), samples_for_fit));
  std::vector<ScanSample> clean;
  for (const bool is_first : {true, false}) {
    const double noise = std::max(samples.noise, is_first ? samples.tolerance / 3 : extent.choice.rms);
    extent.clean = some;
    std::erase_if(extent.clean, [&](int vertex) {
      const Misfit misfit = misfit_of(samples[vertex], region.surface, noise);
      return misfit.distance > most_deviations || misfit.angle > most_deviations;
    });
    if (extent.clean.size() < std::max(fewest, some.size() / 3)) extent.clean = some;
    if (extent.clean.size() < fewest) std::ranges::copy(extent.rim, std::back_inserter(extent.clean));
    clean = samples.some_of(extent.clean, is_first ? samples_for_choice : samples_for_fit);
    if (clean.empty()) return;
    const Choice choice = is_first && choose_type    ? choose_surface(clean, region.surface, samples)
                          : is_plane(region.surface) ? plane_through(clean, samples.noise)
                                                     : refitted(region.surface, clean, samples.noise);
    extent.choice = std::isfinite(choice.cost) ? choice : judged(region.surface, clean, samples.noise);
    region.surface = extent.choice.surface;
  }
  region.support.clear();
  double sag = 0;
  for (const int i : random_subset(clean.size(), samples_kept)) {
    region.support.push_back(clean[i].point);
    sag += std::min(0.7, clean[i].spacing * bending_at(region.surface, clean[i].point)) * clean[i].spacing / 12;
  }
  // What does not average out: a share of the noise, the form error, and the scanner's rounding of a curved face. The
  // factor makes a true relation pass the test of two deviations all but always.
  const double form = std::max(0.0, square(extent.choice.rms) - square(1.1 * samples.noise));
  region.noise = 1.6 * std::sqrt(square(samples.noise) * (0.01 + 3 / static_cast<double>(clean.size())) + form / 4 +
                                 square(samples.is_blunted * sag / static_cast<double>(region.support.size())));
}

}  // namespace nurbify
