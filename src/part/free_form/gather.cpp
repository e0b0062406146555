// A tessellator keeps its facets within a certain sag of the surface. A bend that would need more is an edge, and a
// flat that is too wide for the bends round it was drawn flat. A curved face that was drawn ends abruptly, where a
// scrap fades away: the next vertices are hardly farther from it than its own, and its border is ragged.
#include "part/free_form/gather.h"

#include <map>
#include "analytic/intersect.h"
#include "analytic/surfaces.h"
#include "core/disjoint_sets.h"
#include "features/exported/chords.h"
#include "features/relabel.h"
#include "part/free_form/face_mesh.h"
#include "part/mesh_measures.h"

namespace nurbify {
namespace {

// Fewer doubtful regions than this, side by side, may as well be what they seem.
constexpr int fewest_scraps = 4;

// How sharply the outline of a flat turns at the vertex; a whole turn if no flat is there.
double turn_of_flat_at(const LabelledMesh& labelled, int vertex, int not_region, int nor_region) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  std::map<int, double> angles;
  for (const int h : mesh.leaving(vertex))
    if (const int region = labelled.regions.of_triangle[h / 3]; region != not_region && region != nor_region &&
                                                                !labelled.regions.list[region].free_form &&
                                                                is_plane(labelled.regions.list[region].surface))
      angles[region] += angle_at_tail(mesh, h);
  double least = 2 * pi;
  for (const auto& [region, angle] : angles) least = std::min(least, std::abs(angle - pi));
  return least;
}

// An edge that ends at a flat is a corner of its outline. On the wall of a letter, whose two rims may be divided
// differently, the facets bend far more than the rims do.
bool is_twist_of_wall(const LabelledMesh& labelled, int h) {
  const int own = labelled.regions.of_triangle[h / 3], other = labelled.regions.of_triangle[labelled.mesh.twins[h] / 3];
  return std::ranges::all_of(std::array{tail(labelled.mesh, h), head(labelled.mesh, h)}, [&](int vertex) {
    return turn_of_flat_at(labelled, vertex, own, other) <
           std::min(1.2 * widest_round_step, bend_at(labelled.mesh, h) / 1.5);
  });
}

// The coarse facets of a tight bend are steep here and there. An edge that was drawn leads somewhere.
void drop_stray_edges(LabelledMesh& labelled) {
  constexpr int most_of_stray = 3;
  const HalfEdgeMesh& mesh = labelled.mesh;
  DisjointSets runs(static_cast<int>(mesh.points.size()));
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (labelled.sharp[h] || mesh.twins[h] < 0) runs.join(tail(mesh, h), head(mesh, h));
  std::vector<int> vertices(mesh.points.size());
  for (int vertex = 0; vertex < vertices.size(); ++vertex) ++vertices[runs.root(vertex)];
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (vertices[runs.root(tail(mesh, h))] <= most_of_stray + 1 && mesh.points.size() > most_of_stray + 1)
      labelled.sharp[h] = false;
}

// A sliver of a curved face may stand at any angle, so a bend counts only if it leads well off the surface, or
// carries on one that does.
void find_sharp_edges(LabelledMesh& labelled) {
  const HalfEdgeMesh& mesh = labelled.mesh;
  labelled.deepest_sag = 0.75 * labelled.fine_tolerance();
  for (const Region& region : labelled.regions.list)
    if (!is_plane(region.surface) && region.noise <= labelled.noise)
      labelled.deepest_sag = std::max(labelled.deepest_sag, std::min(1.2 * region.sag, 3 * labelled.tolerance));
  labelled.sharp.assign(mesh.twins.size(), false);
  std::vector<int> queue;
  const auto mark = [&](int h) {
    if (is_twist_of_wall(labelled, h)) return;
    labelled.sharp[h] = labelled.sharp[mesh.twins[h]] = true;
    queue.insert(queue.end(), {h, mesh.twins[h]});
  };
  const auto is_steep = [&](int h) { return mesh.twins[h] >= 0 && bend_at(mesh, h) > 1.2 * widest_round_step; };
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] < h) continue;
    const double depth =
        std::min(1.0, bend_at(mesh, h)) * std::min(height_over(mesh, h), height_over(mesh, mesh.twins[h]));
    const bool has_wide_side =
        std::max(height_over(mesh, h), height_over(mesh, mesh.twins[h])) > 20 * labelled.deepest_sag;
    if (is_steep(h) ? has_wide_side || depth > 2 * labelled.deepest_sag : depth > 12 * labelled.deepest_sag) mark(h);
  }
  for (std::size_t next = 0; next < queue.size(); ++next)
    for (const int h : mesh.leaving(head(mesh, queue[next])))
      if (!labelled.sharp[h] && is_steep(h) &&
          angle_between(edge_vector(mesh, queue[next]), edge_vector(mesh, h)) < widest_round_step)
        mark(h);
  drop_stray_edges(labelled);
}

// What a region's vertices and its borders say of it.
struct RegionEvidence {
  double residual = 0;                                                ///< of its core: the triangles that fit it best
  int triangles = 0;                                                  ///< that fit about as well
  double border = 0, smooth = 0, fading = 0, abrupt = 0, ragged = 0;  ///< lengths
};

std::vector<RegionEvidence> weigh_residuals(const LabelledMesh& labelled) {
  constexpr double core_share = 0.4;
  std::vector<RegionEvidence> evidence;
  for (const std::vector<int>& triangles : triangles_by_region(labelled.regions)) {
    std::vector<std::pair<double, double>> residuals;
    double whole = 0;
    for (const int t : triangles) {
      const double area = area_vector(labelled.mesh, labelled.mesh.triangles[t]).norm();
      residuals.emplace_back(labelled.residual_of(t, labelled.regions.of_triangle[t]), area);
      whole += area;
    }
    std::ranges::sort(residuals);
    RegionEvidence& own = evidence.emplace_back(RegionEvidence{labelled.noise});
    double area = 0;
    for (const auto& [residual, own_area] : residuals) {
      if (area < core_share * whole) own.residual = std::max(own.residual, residual);
      own.triangles += residual < 4 * own.residual;
      area += own_area;
    }
  }
  return evidence;
}

// For want of any better place, an exact face has taken in the triangles that lie within the tolerance of it.
bool is_fringe(const LabelledMesh& labelled, int triangle, const RegionEvidence& evidence) {
  constexpr double least_slope = 0.01;  // a loose edge of the drawing tilts its long triangles less
  return labelled.residual_of(triangle, labelled.regions.of_triangle[triangle]) >
         std::max({labelled.widest_gap, 4 * evidence.residual, least_slope * longest_edge(labelled.mesh, triangle)});
}

// The half-edge that carries on the border of its region, or -1 at the border of the mesh.
int next_on_border(const LabelledMesh& labelled, int h) {
  const std::vector<int>&labels = labelled.regions.of_triangle, &twins = labelled.mesh.twins;
  h = next_half_edge(h);
  while (twins[h] >= 0 && labels[twins[h] / 3] == labels[h / 3]) h = next_half_edge(twins[h]);
  return twins[h] < 0 ? -1 : h;
}

// Whether a smooth border turns one way and then the other after this half-edge. No edge that was drawn does.
bool zigzags_after(const LabelledMesh& labelled, int h) {
  constexpr double least_turn = radians(15);
  const HalfEdgeMesh& mesh = labelled.mesh;
  std::array<double, 2> turns{};
  for (double& turn : turns) {
    const int next = next_on_border(labelled, h);
    if (next < 0 || labelled.sharp[next]) return false;
    const Vec3 from = edge_vector(mesh, h), to = edge_vector(mesh, next);
    turn = std::atan2(from.cross(to).dot(area_vector(mesh, mesh.triangles[h / 3]).normalized()), from.dot(to));
    h = next;
  }
  return std::min(turns[0], turns[1]) < -least_turn && std::max(turns[0], turns[1]) > least_turn;
}

std::vector<RegionEvidence> weigh_regions(const LabelledMesh& labelled) {
  constexpr double fading_ratio = 25;
  constexpr double widest_grading = 6;  // between neighbouring chords of one curve
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<Region>& regions = labelled.regions.list;
  const std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<RegionEvidence> all = weigh_residuals(labelled);
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int twin = mesh.twins[h];
    if (twin < 0 || labels[twin / 3] == labels[h / 3]) continue;
    const Region &region = regions[labels[h / 3]], &other = regions[labels[twin / 3]];
    RegionEvidence& evidence = all[labels[h / 3]];
    const double length = edge_length(mesh, h);
    evidence.border += length;
    if (labelled.sharp[h] || region.free_form) continue;
    evidence.smooth += length;
    if (!is_fringe(labelled, h / 3, evidence) && zigzags_after(labelled, h)) evidence.ragged += length;
    const Vec3 &start = mesh.points[tail(mesh, h)], &beyond = mesh.points[mesh.apex(twin)];
    const bool is_plain = is_plane(region.surface),
               knows_both = !other.free_form && !(is_plain && is_plane(other.surface));
    const double kink =
        knows_both ? angle_between(offset_from(region.surface, start).normal, offset_from(other.surface, start).normal)
                   : bend_at(mesh, h);
    const bool is_tangent = knows_both && kink < tangent_angle / 4 &&
                            std::max(evidence.residual, all[labels[twin / 3]].residual) < 3 * labelled.noise;
    const Vec3 inward = area_vector(mesh, mesh.triangles[h / 3]).cross(edge_vector(mesh, h)).normalized();
    double width = 0;
    for (const Vec3& point : region.support) width = std::max(width, (point - start).dot(inward));
    double other_width = 0;
    for (const Vec3& point : other.support) other_width = std::max(other_width, (start - point).dot(inward));
    const bool is_chord =
        (is_plain ? width < widest_grading * other_width : (knows_both && width < 2 * height_over(mesh, h))) &&
        (is_plain ? bend_at(mesh, h) : kink) * width / 8 < labelled.deepest_sag;
    // Between any two rings of a turned contour lies a cone.
    const bool is_ring =
        region.surface.type == SurfaceType::cone && other.free_form &&
        std::abs(edge_vector(mesh, h).normalized().dot(region.surface.axis)) < 0.3 &&
        height_over(mesh, h) < 2.5 * height_over(mesh, twin) &&
        std::ranges::any_of(mesh.leaving(mesh.apex(h)), [&](int out) { return labels[out / 3] != labels[h / 3]; });
    const bool is_fading =
        is_chord || is_ring || (!is_plain && distance_to(region.surface, beyond) < fading_ratio * evidence.residual);
    (is_fading && !is_tangent ? evidence.fading : evidence.abrupt) += length;
  }
  return all;
}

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
  if (!labelled.has_splines()) find_sharp_edges(labelled);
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
  for (std::size_t next = 0; next < arcs.size(); ++next)
    for (const int t : triangles[arcs[next]])
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (const int other = labels[std::max(0, mesh.twins[h]) / 3];
            mesh.twins[h] >= 0 && sizes[other] <= most_triangles_of_arc && bend_at(mesh, h) < widest_round_step &&
            regions[other].area < 3 * regions[arcs[next]].area && std::ranges::count(arcs, other) == 0)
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
