// Any smooth shape can be covered by scraps of exact surfaces. Doubtful regions are freed where several lie side by
// side, and the free-form area then takes in the fringes and the islands round it.
#include "part/free_form/gather.h"

#include "analytic/surfaces.h"
#include "core/disjoint_sets.h"
#include "features/exported/chords.h"
#include "features/relabel.h"
#include "mesh/edge_measures.h"
#include "part/free_form/face_mesh.h"
#include "part/free_form/region_evidence.h"
#include "part/sharp_edges.h"

namespace nurbify {
namespace {

// Fewer doubtful regions than this, side by side, may as well be what they seem.
constexpr int fewest_scraps = 4;

// A chord of a curved face has a few triangles, and a band of a pipe is short. So many in one plane, or on a long
// cylinder, to the last digit, were drawn so.
bool is_proven(const Region& region, const RegionEvidence& evidence, double noise) {
  constexpr int fewest_of_flat = 8, fewest_of_cylinder = 24;
  if (!(evidence.residual < 3 * noise)) return false;
  if (is_plane(region.surface)) return evidence.triangles >= fewest_of_flat;
  return region.surface.type == SurfaceType::cylinder && evidence.triangles >= fewest_of_cylinder &&
         region.area > evidence.border * region.surface.radius;
}

// Side by side with others, or with a region that `is_seed` marks, a doubtful region is a scrap.
void free_clusters(LabelledMesh& labelled, const std::vector<RegionEvidence>& evidence,
                   const std::vector<char>& is_seed) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<Region>& regions = labelled.regions.list;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  const auto is_doubtful = [&](int i) {
    constexpr double least_ragged_share = 0.1;
    const bool is_flat = is_plane(regions[i].surface);
    if (regions[i].free_form) return true;
    if (is_proven(regions[i], evidence[i], labelled.noise)) return false;
    return evidence[i].fading > (is_flat ? 1 : 0.35) * evidence[i].abrupt ||
           evidence[i].ragged > least_ragged_share * evidence[i].smooth;
  };
  DisjointSets clusters(static_cast<int>(regions.size()));
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int twin = mesh.twins[h];
        twin >= 0 && !labelled.sharp[h] && is_doubtful(labels[h / 3]) && is_doubtful(labels[twin / 3]))
      clusters.join(labels[h / 3], labels[twin / 3]);
  std::vector<int> sizes(regions.size());
  for (int i = 0; i < regions.size(); ++i)
    sizes[clusters.root(i)] += is_seed[i] ? fewest_scraps : 1 + regions[i].free_form;
  for (int i = 0; i < regions.size(); ++i) regions[i].free_form = sizes[clusters.root(i)] >= fewest_scraps;
}

// Two rings of a pipe lie on a sphere, three rulings on a cylinder, and a triangle in a plane. Amid free-form triangles
// that proves nothing.
bool free_islands(LabelledMesh& labelled, const std::vector<RegionEvidence>& evidence) {
  constexpr int most_of_strip = 4, most_of_island = 24;
  constexpr double speck_side = 6;  // in tolerances: any surface is flat over so little
  std::vector<Region>& regions = labelled.regions.list;
  const std::vector<double> shores = shore_shares(labelled);
  bool has_freed = false;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const RegionEvidence& own = evidence[i];
    if (regions[i].free_form || shores[i] == 0) continue;
    if (is_plane(regions[i].surface)) {
      const bool is_speck = regions[i].area < square(speck_side * labelled.fine_tolerance());
      has_freed |= regions[i].free_form = (is_speck && shores[i] > 0.5) || (own.triangles == 1 && shores[i] > 0.9);
      continue;
    }
    const bool is_weak = own.triangles <= most_of_island || own.residual > 5 * labelled.noise;
    has_freed |= regions[i].free_form = (is_weak && own.smooth > 0.9 * own.border && shores[i] > 0.5) ||
                                        (own.triangles <= most_of_strip && shores[i] * own.border > 0.9 * own.smooth);
  }
  return has_freed;
}

void free_fringes(LabelledMesh& labelled, const std::vector<RegionEvidence>& evidence) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<Region>& regions = labelled.regions.list;
  std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<int> queue;
  for (int t = 0; t < labels.size(); ++t)
    if (regions[labels[t]].free_form) queue.push_back(t);
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (int h = 3 * queue[next]; h < 3 * queue[next] + 3; ++h) {
      if (mesh.twins[h] < 0 || labelled.sharp[h]) continue;
      const int other = mesh.twins[h] / 3, label = labels[other];
      if (!regions[label].free_form && is_fringe(labelled, other, evidence[label]))
        labels[queue.emplace_back(other)] = labels[h / 3];
    }
  }
}

}  // namespace

void free_the_scraps(LabelledMesh& labelled, std::vector<char> is_seed) {
  std::vector<Region>& regions = labelled.regions.list;
  if (!labelled.has_splines()) mark_exported_edges(labelled);
  is_seed.resize(regions.size());
  std::vector<char> is_new = is_seed;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const bool is_spline = labelled.spline_of(static_cast<int>(i)) != nullptr;
    is_new[i] |= !is_spline;
    is_seed[i] |= is_spline;
  }
  const std::vector<RegionEvidence> evidence = weigh_regions(labelled);
  free_clusters(labelled, evidence, is_seed);
  do free_fringes(labelled, evidence);
  while (free_islands(labelled, weigh_regions(labelled)));
  join_smooth_regions(labelled, is_new);
}

std::vector<int> arcs_in_runs(const LabelledMesh& labelled) {
  constexpr double most_change = 0.5;
  constexpr double widest_bend_of_chord = radians(10);
  constexpr int fewest_chords = 40, fewest_arcs = 6, most_triangles_of_arc = 12;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<Region>& regions = labelled.regions.list;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<int> sizes(regions.size()), lengths(regions.size());
  for (const int label : labels) ++sizes[label];
  const auto is_arc = [&](int region) {
    return !is_plane(regions[region].surface) && sizes[region] <= most_triangles_of_arc;
  };
  const auto is_chord = [&](int region, int h) {
    return is_plane(regions[region].surface) && sizes[region] == 2 && bend_at(mesh, h) < widest_bend_of_chord &&
           bend_at(mesh, h) * height_over(mesh, h) / 8 < labelled.fine_tolerance() / 2;
  };
  DisjointSets runs(static_cast<int>(regions.size()));
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int own = labels[h / 3], other = mesh.twins[h] > h ? labels[mesh.twins[h] / 3] : own;
    if (own == other || bend_at(mesh, h) > widest_round_step) continue;
    if (is_chord(own, h) && is_chord(other, mesh.twins[h])) runs.join(own, other);
    if (!is_arc(own) || !is_arc(other)) continue;
    const ExactSurface &a = regions[own].surface, &b = regions[other].surface;
    const Vec3& point = mesh.points[tail(mesh, h)];
    const double change = std::abs(std::log(bending_at(a, point) / bending_at(b, point)));
    if (a.type == b.type && a.hollow == b.hollow && change > 1e-3 && change < most_change) runs.join(own, other);
  }
  for (int region = 0; region < regions.size(); ++region) ++lengths[runs.root(region)];
  std::vector<int> arcs;
  for (int region = 0; region < regions.size(); ++region)
    if (lengths[runs.root(region)] >= (is_plane(regions[region].surface) ? fewest_chords : fewest_arcs))
      arcs.push_back(region);
  // Toward an inflection the radii change quickly, and the arcs become chords.
  const std::vector<std::vector<int>> triangles =
      arcs.empty() ? std::vector<std::vector<int>>() : triangles_by_region(labelled.regions);
  std::vector<char> is_listed(regions.size());
  for (const int arc : arcs) is_listed[arc] = true;
  for (std::size_t next = 0; next < arcs.size(); ++next)
    for (const int t : triangles[arcs[next]])
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = labels[std::max(0, mesh.twins[h]) / 3];
            mesh.twins[h] >= 0 && sizes[other] <= most_triangles_of_arc && bend_at(mesh, h) < widest_round_step &&
            regions[other].area < 3 * regions[arcs[next]].area && !std::exchange(is_listed[other], true))
          arcs.push_back(other);
  return arcs;
}

std::vector<double> shore_shares(const LabelledMesh& labelled) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<double> shores(labelled.regions.list.size()), borders(shores.size(), 1e-300);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] < 0 || labels[mesh.twins[h] / 3] == labels[h / 3]) continue;
    borders[labels[h / 3]] += edge_length(mesh, h);
    if (!labelled.sharp[h] && labelled.regions.list[labels[mesh.twins[h] / 3]].free_form &&
        !labelled.is_patch(labels[mesh.twins[h] / 3]))
      shores[labels[h / 3]] += edge_length(mesh, h);
  }
  for (std::size_t i = 0; i < shores.size(); ++i) shores[i] /= borders[i];
  return shores;
}

void join_smooth_regions(LabelledMesh& labelled, const std::vector<char>& may_join) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<Region>& regions = labelled.regions.list;
  std::vector<int>& labels = labelled.regions.of_triangle;
  const auto is_spline = [&](int t) { return regions[labels[t]].free_form && !regions[labels[t]].is_patch; };
  DisjointSets same(static_cast<int>(regions.size()));
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (const int twin = mesh.twins[h];
        twin >= 0 && !labelled.sharp[h] && may_join[labels[h / 3]] && is_spline(h / 3) && is_spline(twin / 3))
      same.join(labels[h / 3], labels[twin / 3]);
  for (int& label : labels) label = same.root(label);
  split_into_pieces(mesh, labelled.regions);
  labelled.splines.clear();
}

}  // namespace nurbify
