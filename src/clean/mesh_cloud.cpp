// The cloud is thinned until noise and scan lines no longer show at its spacing, and what is left is projected onto the
// moving-least-squares surface of all points. Delaunay triangles connect those. Then triangles that are far larger than
// their neighbours go, and the flaws that sampling alone explains are mended.
#include "clean/mesh_cloud.h"

#include "clean/bodies.h"
#include "clean/connect_points.h"
#include "clean/denoise.h"
#include "clean/holes/fill_holes.h"
#include "clean/mls.h"
#include "clean/repair.h"
#include "clean/surgery.h"
#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "core/random.h"
#include "core/statistics.h"
#include "mesh/edge_measures.h"
#include "mesh/topology.h"
#include "scan/corners.h"

namespace nurbify {
namespace {

// In units of the local mesh size, which is the longest edge of a typical triangle.
constexpr double long_edge = 2.5, edge_over_hole = 4.5, longest_gap_rim = 14, longest_false_loop = 6;

// For each point, the radius within which its neighbours form a sheet.
std::vector<double> sheet_radii(const Scan& cloud, const PointIndex& index, const Noise& noise) {
  // The radius varies slowly, so large neighbourhoods are measured at some of the points only.
  const std::vector<Vec3> probes =
      pick(cloud.points, random_subset(cloud.points.size(), 1 + cloud.points.size() * 6 / noise.neighbours));
  std::vector<double> at_probes(probes.size()), radii(cloud.points.size());
  parallel_for(probes.size(), [&](std::size_t i) {
    thread_local std::vector<Neighbour> found;
    index.nearest(probes[i], noise.neighbours, found);
    at_probes[i] = std::sqrt(found.back().squared_distance);
  });
  const PointIndex probe_index(probes);
  parallel_for(radii.size(), [&](std::size_t i) { radii[i] = at_probes[probe_index.nearest(cloud.points[i]).index]; });
  return radii;
}

struct Thinned {
  Scan cloud;
  std::vector<double> reach;  // the longest edge that may end at each point
};

Thinned thin_and_smooth(const Scan& cloud, const Noise& noise, std::size_t max_vertices) {
  constexpr double packing = 0.55;  // random discs of radius r that keep off each other's centres: this many per r^2
  const PointIndex index(cloud.points);
  const std::vector<double> radii = sheet_radii(cloud, index, noise);
  const double typical = median(radii);
  const double area = static_cast<double>(radii.size()) * pi * square(typical) / noise.neighbours;
  const double least_gap = std::max(std::sqrt(packing * area / static_cast<double>(max_vertices)), 3 * noise.sigma);
  const auto gap_at = [&](int i) { return std::max(least_gap, std::min(radii[i], 3 * typical) / 6) + 1e-150; };

  std::vector<int> kept;
  std::vector<char> covered(radii.size());
  std::vector<Neighbour> found;
  for (int i = 0; i < covered.size(); ++i) {
    if (covered[i]) continue;
    kept.push_back(i);
    index.within(cloud.points[i], gap_at(i), found);
    for (const Neighbour& neighbour : found) covered[neighbour.index] = true;
  }

  Thinned thinned{{pick(cloud.points, kept)}};
  for (const int i : kept) thinned.reach.push_back(4 * std::max(radii[i], 3 * gap_at(i)));
  const bool has_sides = has_sound_normals(cloud, index, noise);
  if (has_sides)
    for (const int i : kept) thinned.cloud.normals.push_back(cloud.normals[i].normalized());
  if (noise.sigma < 0.02 * typical) return thinned;
  parallel_for(kept.size(), [&](std::size_t k) {
    thread_local std::vector<Neighbour> near;
    thread_local std::vector<Vec3> support;
    Vec3& point = thinned.cloud.points[k];
    const double radius = 1.5 * radii[kept[k]];
    index.within(point, radius, near);
    support.clear();
    for (const Neighbour& neighbour : near)
      if (!has_sides || cloud.normals[neighbour.index].dot(cloud.normals[kept[k]]) > 0)
        support.push_back(cloud.points[neighbour.index]);
    // A move that noise does not explain would take off a feature.
    const Vec3 move = project_onto_surface(point, support, radius).point - point;
    point += std::min(move.norm(), 4 * noise.sigma) * move.normalized();
  });
  return thinned;
}

// At each vertex, from the triangles within two rings; the lower part counts, as those across a gap are among them.
std::vector<double> mesh_sizes(const HalfEdgeMesh& mesh) {
  std::vector<double> longest(mesh.triangles.size()), sizes(mesh.points.size());
  parallel_for(longest.size(), [&](int t) { longest[t] = longest_edge(mesh, t); });
  parallel_for(sizes.size(), [&](int vertex) {
    std::vector<double> around;
    for (const int h : mesh.leaving(vertex))
      for (const int further : mesh.leaving(head(mesh, h))) around.push_back(longest[further / 3]);
    sizes[vertex] = quantile(std::move(around), 0.35);
  });
  return sizes;
}

// A run of long triangles goes if it reaches a border or holds a very long one. Others are gaps left by chance.
void remove_bridges(HalfEdgeMesh& mesh, const std::vector<double>& sizes) {
  std::vector<double> ratios;
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    const auto& [a, b, c] = mesh.triangles[t];
    ratios.push_back(longest_edge(mesh, t) / std::max({sizes[a], sizes[b], sizes[c]}));
  }
  DisjointSets runs(static_cast<int>(ratios.size()));
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (mesh.twins[h] > h && std::min(ratios[h / 3], ratios[mesh.twins[h] / 3]) > long_edge)
      runs.join(h / 3, mesh.twins[h] / 3);
  std::vector<char> doomed(ratios.size());
  for (int h = 0; h < mesh.twins.size(); ++h)
    if (ratios[h / 3] > (mesh.twins[h] < 0 ? long_edge : edge_over_hole)) doomed[runs.root(h / 3)] = true;
  for (int t = 0; t < doomed.size(); ++t) doomed[t] = doomed[runs.root(t)];
  remove_triangles(mesh, doomed);
}

// Outliers that were not found can join into scraps, with few points and far more room round each than the scan has.
void drop_scraps(std::vector<HalfEdgeMesh>& bodies) {
  constexpr double most_points_share = 0.01, least_room = 5;
  const auto room = [](const HalfEdgeMesh& body) {
    return surface_area(body) / static_cast<double>(body.points.size());
  };
  const double few = most_points_share * static_cast<double>(bodies[0].points.size()), usual_room = room(bodies[0]);
  std::erase_if(bodies, [&](const HalfEdgeMesh& body) {
    return body.points.size() < few && room(body) > least_room * usual_room;
  });
}

// Points that fill a volume, as foliage or dust does, get a mesh too, but one that is crumpled all over.
void drop_clutter(std::vector<HalfEdgeMesh>& bodies) {
  constexpr std::size_t fewest_triangles = 200;  // with fewer, a ball bends almost as much
  constexpr double least_crumple = radians(25);
  const auto is_crumpled = [](const HalfEdgeMesh& body) {
    if (body.triangles.size() < fewest_triangles) return false;
    std::vector<double> bends;
    for (const int h : random_subset(body.twins.size(), 1000))
      if (body.twins[h] >= 0) bends.push_back(bend_at(body, h));
    return median(std::move(bends)) > least_crumple;
  };
  if (is_crumpled(bodies[0])) return;
  std::vector<Box3> thickets;
  for (const HalfEdgeMesh& body : bodies)
    if (is_crumpled(body)) thickets.push_back(bounding_box(body.points));
  // Crumbs that are too small to tell go with the clutter that they lie in.
  const auto is_clutter = [&](const HalfEdgeMesh& body) {
    const auto holds_it = [&](const Box3& thicket) { return thicket.intersects(bounding_box(body.points)); };
    return is_crumpled(body) || (body.triangles.size() < fewest_triangles && std::ranges::any_of(thickets, holds_it));
  };
  bodies.erase(std::remove_if(bodies.begin() + 1, bodies.end(), is_clutter), bodies.end());
}

void close_gaps(HalfEdgeMesh& body, const Progress& progress) {
  const std::vector<double> sizes = mesh_sizes(body);
  std::vector<Loop> gaps = sort_borders(body, Holes::fill).to_fill;
  std::erase_if(gaps, [&](const Loop& loop) {
    return ClosedPath(pick(body.points, loop)).length() > longest_gap_rim * median(pick(sizes, loop));
  });
  Tally unreported;
  fill_holes(body, gaps, unreported, progress);
  remove_small_handles(body, longest_false_loop * median(sizes), unreported, progress);
}

void face_as_normals(HalfEdgeMesh& body, const Scan& cloud, const PointIndex& index) {
  const std::vector<Vec3> normals = vertex_normals(body);
  double agreement = 0;
  for (const int i : random_subset(normals.size(), 200))
    agreement += normals[i].dot(cloud.normals[index.nearest(body.points[i]).index]);
  if (agreement < 0) flip(body);
}

}  // namespace

std::vector<HalfEdgeMesh> mesh_cloud(const Scan& cloud, const Noise& noise, std::size_t max_vertices, Tally& tally,
                                     const Progress& progress) {
  progress.report("thinning the points");
  const Thinned thinned = thin_and_smooth(cloud, noise, max_vertices);
  progress.report("meshing the points");
  HalfEdgeMesh mesh = Scan{thinned.cloud.points, connect_points(thinned.cloud, thinned.reach)};
  remove_bridges(mesh, mesh_sizes(mesh));
  Tally unreported;
  make_manifold(mesh, unreported);
  std::vector<HalfEdgeMesh> bodies = connected_bodies(std::move(mesh));
  if (bodies.empty()) return {};
  drop_scraps(bodies);
  drop_clutter(bodies);
  drop_fragments(bodies, tally);
  for (HalfEdgeMesh& body : bodies) {
    close_gaps(body, progress);
    tally.add(Tally::meshed_points, body.points.size());
  }
  if (!thinned.cloud.normals.empty()) {
    const PointIndex index(thinned.cloud.points);
    for (HalfEdgeMesh& body : bodies) face_as_normals(body, thinned.cloud, index);
  }
  return bodies;
}

}  // namespace nurbify
