// The surface of a face that was drawn parts from the scan at its border, by an edge or by a jump in curvature. That of
// a scrap runs on beside its neighbour's.
#include "part/free_form/scanned_scraps.h"

#include <set>

#include "analytic/fit_surface.h"
#include "core/disjoint_sets.h"
#include "core/polyline.h"
#include "core/random.h"
#include "features/chains.h"
#include "features/relabel.h"
#include "mesh/thin_out.h"
#include "part/free_form/gather.h"
#include "part/pieces.h"
#include "part/sharp_edges.h"

namespace nurbify {
namespace {

// For each region, the share of its border beyond which its surface still explains the scan.
std::vector<double> fading_shares(const LabelledMesh& labelled, const std::vector<LabelChain>& chains) {
  constexpr double look_ahead = 0.02;  // of the diagonal
  const std::vector<Region>& regions = labelled.regions.list;
  std::vector<double> fading(regions.size()), whole(regions.size(), 1e-300);
  for (const LabelChain& chain : chains) {
    if (chain.right < 0) continue;
    const std::vector<Vec3> points = smooth_course(pick(labelled.mesh.points, chain.vertices), labelled.blur);
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Vec3 step = points[i] - points[i - 1], middle = points[i] - step / 2;
      for (const auto& [own, other, side] : {std::tuple(chain.left, chain.right, 1), {chain.right, chain.left, -1}}) {
        const ExactSurface &surface = regions[own].surface, &next = regions[other].surface;
        const Vec3 outward = side * step.cross(offset_from(next, middle).normal).normalized();
        const double reach = std::min(look_ahead, std::sqrt(regions[other].area));
        const double parting = distance_to(surface, nearest_point(next, middle + reach * outward));
        whole[own] += step.norm();
        if (parting < 1.5 * labelled.tolerance * reach / look_ahead) fading[own] += step.norm();
      }
    }
  }
  for (std::size_t i = 0; i < fading.size(); ++i) fading[i] /= whole[i];
  return fading;
}

// A smooth shape falls into several scraps side by side. One or two alone are faces with a gentle border. For each
// region, the first of its cluster, or no_label.
std::vector<int> clusters_of(const std::vector<char>& is_doubtful, const LabelledMesh& labelled) {
  constexpr int fewest_scraps = 3;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  const std::vector<Region>& regions = labelled.regions.list;
  DisjointSets clusters(static_cast<int>(regions.size()));
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int twin = mesh.twins[h];
        twin > h && !labelled.sharp[h] && is_doubtful[labels[h / 3]] && is_doubtful[labels[twin / 3]])
      clusters.join(labels[h / 3], labels[twin / 3]);
  std::vector<int> sizes(regions.size());
  for (int i = 0; i < regions.size(); ++i) sizes[clusters.root(i)] += regions[i].area > square(3 * labelled.blur);
  std::vector<int> roots;
  for (int i = 0; i < regions.size(); ++i)
    roots.push_back(sizes[clusters.root(i)] >= fewest_scraps ? clusters.root(i) : no_label);
  return roots;
}

// For each region, the share of its border that is neither an edge nor a contact.
std::vector<double> misjoined_shares(const LabelledMesh& labelled) {
  const std::vector<Region>& regions = labelled.regions.list;
  std::vector<double> misjoined(regions.size()), whole(regions.size(), 1e-300);
  for (const Piece& piece : find_pieces(labelled)) {
    const LabelChain& chain = piece.chain;
    if (chain.right < 0) continue;
    const double length = distances_along(pick(labelled.mesh.points, chain.vertices)).back();
    const bool is_sound = piece.guide.tangent || labelled.is_patch(chain.left) || labelled.is_patch(chain.right) ||
                          labelled.sharp[labelled.mesh.find_half_edge(chain.vertices[0], chain.vertices[1])];
    for (const int region : {chain.left, chain.right}) {
      whole[region] += length;
      misjoined[region] += is_sound ? 0 : length;
    }
  }
  for (std::size_t i = 0; i < regions.size(); ++i) misjoined[i] /= whole[i];
  return misjoined;
}

bool is_large_flat(const Region& region, double blur) {
  return is_plane(region.surface) && region.area > square(6 * blur);
}

}  // namespace

void free_scanned_scraps(LabelledMesh& labelled) {
  // Shares of the border that fade away, or that run smoothly into a free-form region.
  constexpr double most_fading = 0.3, most_fading_if_doubtful = 0.08, most_shore = 0.7, most_shore_if_doubtful = 0.15;
  const std::vector<LabelChain> chains = find_label_chains(labelled.mesh, labelled.regions.of_triangle);
  mark_scanned_edges(labelled, chains);
  std::vector<double> fading = fading_shares(labelled, chains);
  const std::vector<double> widths = widths_of(labelled.mesh, labelled.regions);
  std::vector<Region>& regions = labelled.regions.list;
  const double clean = std::max(1.15 * labelled.noise, labelled.tolerance / 8);
  std::vector<double> errors;
  std::vector<char> fades;
  // A surface that holds to the noise over such a width was drawn, however gently it runs out: the bend of a pipe.
  constexpr double proving_width = 0.15;  // of the diagonal
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const bool is_clean = errors.emplace_back(rms_distance(regions[i].surface, regions[i].support)) <= clean;
    if (is_clean && widths[i] > proving_width) fading[i] = 0;
    fades.push_back(fading[i] > (is_clean ? most_fading : most_fading_if_doubtful));
  }
  const std::vector<int> clusters = clusters_of(fades, labelled);
  for (std::size_t i = 0; i < regions.size(); ++i)
    regions[i].free_form =
        clusters[i] != no_label || (widths[i] > labelled.blur && errors[i] > std::max(clean, 0.4 * labelled.tolerance));
  for (bool has_freed = true; std::exchange(has_freed, false);) {
    const std::vector<double> shores = shore_shares(labelled);
    for (std::size_t i = 0; i < regions.size(); ++i) {
      const bool is_doubtful = errors[i] > clean || fading[i] > most_fading / 2;
      if (!regions[i].free_form && (!is_large_flat(regions[i], labelled.blur) || fading[i] > most_fading / 2) &&
          shores[i] > (is_doubtful ? most_shore_if_doubtful : most_shore))
        has_freed = regions[i].free_form = true;
    }
  }
  gather_freed(labelled);
}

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

void gather_freed(LabelledMesh& labelled) {
  join_smooth_regions(labelled, std::vector<char>(labelled.regions.list.size(), true));
  thin_out_free_regions(labelled);
}

std::vector<Vec3> free_misjoined_scraps(LabelledMesh& labelled, const std::vector<Fault>& faults) {
  constexpr double most_misjoined = 0.3;
  std::vector<Region>& regions = labelled.regions.list;
  const std::vector<double> shares = misjoined_shares(labelled);
  std::vector<char> is_doubtful;
  for (std::size_t i = 0; i < regions.size(); ++i)
    is_doubtful.push_back(!regions[i].free_form && shares[i] > most_misjoined &&
                          !is_large_flat(regions[i], labelled.blur));
  const std::vector<int> clusters = clusters_of(is_doubtful, labelled);
  std::set<int> blamed;
  std::vector<Vec3> places;
  for (const Fault& fault : faults) {
    const std::set<int> involved(fault.regions.begin(), fault.regions.end());
    std::set<int> seen;
    for (const int region : involved)
      if (clusters[region] != no_label && !seen.insert(clusters[region]).second &&
          blamed.insert(clusters[region]).second)
        places.push_back(fault.places.empty() ? regions[region].support[0] : fault.places[0]);
  }
  if (places.empty()) return places;
  for (std::size_t i = 0; i < regions.size(); ++i) regions[i].free_form |= blamed.contains(clusters[i]);
  gather_freed(labelled);
  return places;
}

}  // namespace nurbify
