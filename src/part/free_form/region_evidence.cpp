// A flat that is too wide for the bends round it was drawn flat. A curved face that was drawn ends abruptly, where a
// scrap fades away: the next vertices are hardly farther from it than its own, and its border is ragged.
#include "part/free_form/region_evidence.h"

#include "analytic/intersect.h"
#include "mesh/edge_measures.h"
#include "part/free_form/face_mesh.h"

namespace nurbify {
namespace {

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

}  // namespace

bool is_fringe(const LabelledMesh& labelled, int triangle, const RegionEvidence& evidence) {
  constexpr double least_slope = 0.01;  // a loose edge of the drawing tilts its long triangles less
  return labelled.residual_of(triangle, labelled.regions.of_triangle[triangle]) >
         std::max({labelled.widest_gap, 4 * evidence.residual, least_slope * longest_edge(labelled.mesh, triangle)});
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
    // From the edge to the farthest of a region's points. Those may be many, so it is asked last.
    const auto width_of = [&](const Region& of, double side) {
      double width = 0;
      for (const Vec3& point : of.support) width = std::max(width, side * (point - start).dot(inward));
      return width;
    };
    const auto is_chord = [&] {
      if (!is_plain && !knows_both) return false;
      const double width = width_of(region, 1);
      return (is_plain ? bend_at(mesh, h) : kink) * width / 8 < labelled.deepest_sag &&
             width < (is_plain ? widest_grading * width_of(other, -1) : 2 * height_over(mesh, h));
    };
    // Between any two rings of a turned contour lies a cone.
    const bool is_ring =
        region.surface.type == SurfaceType::cone && other.free_form &&
        std::abs(edge_vector(mesh, h).normalized().dot(region.surface.axis)) < 0.3 &&
        height_over(mesh, h) < 2.5 * height_over(mesh, twin) &&
        std::ranges::any_of(mesh.leaving(mesh.apex(h)), [&](int out) { return labels[out / 3] != labels[h / 3]; });
    const bool is_fading =
        !is_tangent &&
        (is_ring || (!is_plain && distance_to(region.surface, beyond) < fading_ratio * evidence.residual) ||
         is_chord());
    (is_fading ? evidence.fading : evidence.abrupt) += length;
  }
  return all;
}

}  // namespace nurbify
