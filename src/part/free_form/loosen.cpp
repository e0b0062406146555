#include "part/free_form/loosen.h"

#include <set>

#include "features/relabel.h"
#include "part/free_form/face_mesh.h"
#include "part/free_form/gather.h"
#include "part/free_form/lay_splines.h"
#include "part/free_form/scanned_scraps.h"
#include "part/patches/carve.h"

namespace nurbify {
namespace {

// How far the triangle's corners lie from the region's surface, or from its spline if it has one.
double reach_to(const LabelledMesh& labelled, int triangle, int region) {
  double farthest = 0;
  for (const int vertex : labelled.mesh.triangles[triangle])
    farthest = std::max(farthest, std::abs(labelled.offset_from(region, labelled.mesh.points[vertex]).distance));
  return farthest;
}

// A small face at a fault, which runs smoothly into a spline for much of its border, is a scrap of that.
std::vector<Vec3> free_scraps_at(LabelledMesh& labelled, const std::vector<Fault>& faults) {
  constexpr double least_shore = 0.25, largest_scrap = 0.02;
  std::vector<Region>& regions = labelled.regions.list;
  const std::vector<double> shores = shore_shares(labelled);
  const double largest = largest_scrap * surface_area(labelled.mesh);
  std::vector<Vec3> places;
  for (const Fault& fault : faults) {
    for (const int i : fault.regions) {
      if (regions[i].free_form || shores[i] < least_shore || regions[i].area > largest || fault.places.empty())
        continue;
      regions[i].free_form = true;
      places.push_back(fault.places[0]);
    }
  }
  if (!places.empty()) gather_freed(labelled);
  return places;
}

// The least of the regions that border on it; a patch before any other.
int least_neighbour(const LabelledMesh& labelled, int region) {
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::set<int> neighbours{region};
  for (int h = 0; h < labelled.mesh.twins.size(); ++h)
    if (const int twin = labelled.mesh.twins[h]; twin >= 0 && labels[h / 3] == region)
      neighbours.insert(labels[twin / 3]);
  return std::ranges::min(neighbours, {},
                          [&](int i) { return std::pair(!labelled.is_patch(i), labelled.regions.list[i].area); });
}

// A fault with no place is laid to a narrow region. A wide exact face seldom fails but for a narrow neighbour.
std::vector<Vec3> patch_faults(LabelledMesh& labelled, const std::vector<Fault>& faults) {
  const std::vector<Region>& regions = labelled.regions.list;
  const std::vector<double> widths = widths_of(labelled.mesh, labelled.regions);
  const std::vector<int>& labels = labelled.regions.of_triangle;
  // One that fails by itself has too many corners for its knots.
  const auto is_long_patch = [&](int region) {
    return regions[region].is_patch && 2 * regions[region].area / widths[region] > 20 * labelled.blur;
  };
  std::set<int> halved;
  std::vector<Fault> located;
  std::vector<int> whole;
  std::vector<Vec3> places;
  for (const Fault& fault : faults) {
    if (!fault.places.empty() && fault.regions.size() == 1 && is_long_patch(fault.regions[0])) {
      places.push_back(fault.places[0]);
      halved.insert(fault.regions[0]);
    } else if (!fault.places.empty()) {
      places.push_back(located.emplace_back(fault).places[0]);
    } else if (!fault.regions.empty()) {
      int least = std::ranges::min(fault.regions, {}, [&](int region) { return regions[region].area; });
      const auto is_wide = [&](int region) { return widths[region] > 2 * labelled.blur; };
      if (is_wide(least) && !regions[least].free_form && !is_wide(least_neighbour(labelled, least)))
        least = least_neighbour(labelled, least);
      if (is_wide(least) && !regions[least].is_patch) continue;
      places.push_back(centre_of(labelled.mesh, static_cast<int>(std::ranges::find(labels, least) - labels.begin())));
      whole.push_back(least);
    }
  }
  for (const int region : halved) halve_region(labelled, region);
  carve_patches(labelled, located, whole);
  if (!halved.empty()) tidy_regions(labelled.mesh, labelled.regions);
  return places;
}

}  // namespace

std::vector<Vec3> loosen_at(LabelledMesh& labelled, const std::vector<Fault>& flaws, std::vector<Demotion>& demotions) {
  if (labelled.blur > 0) {
    if (std::vector<Vec3> places = free_misjoined_scraps(labelled, flaws); !places.empty()) return places;
    if (std::vector<Vec3> places = free_scraps_at(labelled, flaws); !places.empty()) return places;
    if (std::vector<Vec3> places = patch_faults(labelled, flaws); !places.empty()) return places;
  }
  std::vector<Region>& regions = labelled.regions.list;
  std::vector<int>& labels = labelled.regions.of_triangle;
  const std::vector<double> widths = widths_of(labelled.mesh, labelled.regions);
  const std::vector<std::vector<int>> triangles = triangles_by_region(labelled.regions);
  std::set<int> changed;
  std::vector<int> halved, dissolved;
  std::vector<char> freed(regions.size());
  std::vector<Vec3> places;
  // A spline that is at a flaw again, after its neighbour was changed, is the cause itself.
  const std::set<TriangleSetKey> earlier = labelled.suspects;
  const auto innocence = [&](int i) { return std::pair(!earlier.contains(key_of(triangles[i])), regions[i].area); };
  for (const auto& [flaw, spots] : flaws) {
    for (const int region : flaw)
      if (labelled.spline_of(region)) labelled.suspects.insert(key_of(triangles[region]));
    if (flaw.empty() || std::ranges::any_of(flaw, [&](int region) { return changed.contains(region); })) continue;
    const int least = std::ranges::min(flaw, {}, innocence);
    changed.insert(least);
    places.push_back(labelled.mesh.points[labelled.mesh.triangles[triangles[least][0]][0]]);
    if (widths[least] < labelled.tolerance + labelled.blur / 3 ||
        (regions[least].free_form && triangles[least].size() == 1)) {
      dissolved.push_back(least);
    } else if (regions[least].free_form) {
      halved.push_back(least);
    } else {
      demotions.push_back({regions[least].surface.type, places.back()});
      freed[least] = regions[least].free_form = true;
    }
  }
  for (const int region : dissolved)
    for (const int t : triangles[region]) labels[t] = no_label;
  if (std::ranges::max(labels) == no_label) return {};
  flood_labels(labelled.mesh, labels, [&](int triangle, int region) {
    return 10 * reach_to(labelled, triangle, region) / labelled.tolerance;
  });
  for (const int region : halved) {
    halve_region(labelled, region);
    labelled.splines.resize(regions.size(), labelled.splines[region]);
  }
  freed.resize(regions.size());
  if (labelled.blur == 0)
    free_the_scraps(labelled, freed);
  else {
    remove_pinches(labelled.mesh, labels);
    join_smooth_regions(labelled, freed);
    if (std::ranges::count(freed, true) > 0) thin_out_free_regions(labelled);
  }
  return places;
}

}  // namespace nurbify
