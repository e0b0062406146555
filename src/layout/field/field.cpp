// The layout method that follows the shape. A cross field gives the directions of the seams, and an integer-grid map
// their places. The working mesh is then given the lengths of its image under that map, in which the quads are unit
// squares. Simplifying it down to the grid points and pairing the triangles reads off the grid exactly where the map
// is one-to-one, and gives some valid quads where it is not. The map is relaxed in those lengths too, so it stays
// aligned.
#include "core/disjoint_sets.h"
#include "core/parallel.h"
#include "layout/field/grid_map.h"
#include "layout/field/grid_space.h"
#include "layout/quads/pairing.h"
#include "layout/quads/quad_moves.h"
#include "layout/quads/relax.h"
#include "layout/size_rounds.h"

namespace nurbify {
namespace {

constexpr int most_field_rounds = 4, most_field_rounds_for_quality = 1;
// In cells of the grid.
constexpr double farthest_from_grid = 0.45, grid_spacing = 0.4, grid_gap_spacing = 0.95;
constexpr double least_length = 0.12;  // of an edge's image, over its span: keeps collapsed places open
// Patches are added until most nodes can be regular, but only up to this multiple of what the shape needs.
constexpr double patches_per_singular_point = 5.5, greatest_growth = 1.4;
constexpr int wanted_vertices = 8000, harmless_singular_points = 40;
constexpr int guided_rounds = 12;
constexpr double map_share = 0.1;

// Makes room for a row of patches between any two singular points or creases, and for regular nodes among them.
// False if the singular points would need far more patches than the shape does.
bool fit_sides(const WorkingMesh& working, int patches, CrossField& field) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const auto count = [&] {
    double sum = 0;
    for (int t = 0; t < field.sides.size(); ++t) sum += mesh.area(t) / field.sides[t].prod();
    return sum;
  };
  const GridSpace space = make_grid_space(working, field);
  // Each bump needs a ring of singular points, and those need nodes, however little the tolerance cares for the bump.
  if (patches == 0 && working.creases.empty() && space.singular_points > count() + harmless_singular_points)
    return false;
  limit_sides(mesh, space.limits, field);
  const double wanted =
      patches > 0 ? patches
                  : std::clamp(patches_per_singular_point * space.singular_points, count(), greatest_growth * count());
  const double scale = std::sqrt(count() / wanted);
  for (Vec2& sides : field.sides) sides *= scale;
  return true;
}

// For each grid point, the vertex nearest to it; on a crease or a border, the nearest on that.
std::vector<bool> grid_vertices(const WorkingMesh& working, const GridMap& map) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  const std::vector<bool> corners = crease_corners(mesh);
  DisjointSets cells(static_cast<int>(mesh.points.size()));
  std::vector<double> distances(mesh.points.size()), ranks(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const int vertex = tail(mesh, h);
    if (std::norm(map.edges[h] + map.misses[next_half_edge(h)] - map.misses[h]) < 0.5)
      cells.join(vertex, head(mesh, h));
    distances[vertex] = std::abs(map.misses[h]);
    if (mesh.is_feature(h)) ranks[vertex] = corners[vertex] || working.corner_quads[vertex] > 0 ? -2 : -1;
  }
  std::map<int, std::pair<double, int>> best;
  for (int v = 0; v < ranks.size(); ++v) {
    const std::pair rank(ranks[v] + distances[v], v);
    const auto entry = best.emplace(cells.root(v), rank).first;
    entry->second = std::min(entry->second, rank);
  }
  std::vector<bool> chosen(mesh.points.size());
  for (const auto& [cell, rank] : best) chosen[rank.second] = distances[rank.second] < farthest_from_grid;
  return chosen;
}

// Of the edges' images, once the chosen vertices are moved onto their grid points.
std::vector<double> snapped_lengths(const IntrinsicMesh& mesh, const GridMap& map, const std::vector<bool>& on_grid) {
  const auto move = [&](int h) { return on_grid[tail(mesh, h)] ? map.misses[h] : 0; };
  std::vector<double> lengths(map.edges.size());
  for (int h = 0; h < lengths.size(); ++h) lengths[h] = std::abs(map.edges[h] + move(next_half_edge(h)) - move(h));
  return lengths;
}

// The working mesh with other lengths, flipped to be Delaunay in them. It keeps all its vertices, in their order.
WorkingMesh with_lengths(const WorkingMesh& working, const std::vector<double>& lengths) {
  IntrinsicMesh mesh = working.coarse.mesh;
  for (int h = 0; h < lengths.size(); ++h) {
    const double length = mesh.twins[h] < 0 ? lengths[h] : std::max(lengths[h], lengths[mesh.twins[h]]);
    mesh.lengths[h] = std::hypot(length, least_length * working.coarse.mesh.span(h));
  }
  mesh.sizes.assign(mesh.sizes.size(), 1);
  const std::vector<double> spacings(mesh.sizes.size());
  WorkingMesh guide{.coarse = decimate(std::move(mesh), spacings), .corner_quads = working.corner_quads};
  guide.areas = vertex_areas(guide.coarse.mesh);
  // Spikes and wrinkles that a vertex carries need room too.
  const std::vector<double> own_areas = vertex_areas(working.coarse.mesh);
  for (int v = 0; v < own_areas.size(); ++v)
    if (own_areas[v] > 0) guide.areas[v] *= working.areas[v] / own_areas[v];
  return guide;
}

// Lengths in which the grid's cells, were they rectangles along the field, would be about square. Relaxing the map in
// these moves the nodes to where the seams are straightest.
std::vector<double> aligned_lengths(const IntrinsicMesh& mesh, const CrossField& field, const GridMap& map) {
  std::vector<Vec2> cells(mesh.triangles.size(), Vec2::Zero()), extents = cells;
  for (int h = 0; h < map.edges.size(); ++h) {
    const Vec2 edge(field.edges[h].real(), field.edges[h].imag()), image(map.edges[h].real(), map.edges[h].imag());
    cells[h / 3] += image.cwiseAbs2();
    extents[h / 3] += edge.cwiseAbs2();
  }
  std::vector<Vec2> scales;
  for (int t = 0; t < cells.size(); ++t)
    scales.emplace_back((cells[t].array() / (extents[t].array() + 1e-6 * extents[t].sum())).sqrt());
  diffuse_along_arms(mesh, field.turns, scales);
  std::vector<double> lengths;
  for (int h = 0; h < map.edges.size(); ++h) {
    const double aligned =
        std::hypot(scales[h / 3].x() * field.edges[h].real(), scales[h / 3].y() * field.edges[h].imag());
    lengths.push_back(std::sqrt(std::lerp(square(aligned), std::norm(map.edges[h]), map_share)));
  }
  return lengths;
}

Outcome<RoughLayout> lay_out_by_field(const WorkingMesh& working, int patches, unsigned seed,
                                      const Progress& progress) {
  const IntrinsicMesh& mesh = working.coarse.mesh;
  progress.report("finding the directions of the seams");
  CrossField field = find_cross_field(working, seed);
  if (!fit_sides(working, patches, field)) return Failure{"the surface is too bumpy for it"};

  progress.report("placing the nodes");
  const Outcome<GridMap> found = find_grid_map(working, field, progress);
  if (!found) return found.failure();
  const GridMap& map = *found;
  progress.report("reading off the quads");
  const std::vector<bool> on_grid = grid_vertices(working, map);
  std::vector<double> spacings;
  for (int v = 0; v < on_grid.size(); ++v)
    spacings.push_back(working.corner_quads[v] > 0 ? 0 : on_grid[v] ? grid_spacing : grid_gap_spacing);
  WorkingMesh guide, aligned;
  DraftLayout draft;
  const auto read_quads = [&] {
    guide = with_lengths(working, snapped_lengths(mesh, map, on_grid));
    draft = pair_triangles(decimate(guide.coarse.mesh, spacings));
  };
  in_parallel(read_quads, [&] { aligned = with_lengths(working, aligned_lengths(mesh, field, map)); });
  improve_quads(guide, draft, progress);
  relax_layout(aligned, draft, guided_rounds);
  RoughLayout rough{map_fine_mesh(working, draft, progress)};
  rough.strained = folded_vertices(working, draft, rough.layout);
  return rough;
}

}  // namespace

Outcome<QuadLayout> field_layout(const HalfEdgeMesh& mesh, const LayoutOptions& options, const Progress& progress) {
  const auto lay_out = [&](const WorkingMesh& working, int patches, unsigned seed) {
    return lay_out_by_field(working, patches, seed, progress);
  };
  return adapt_layout(mesh, options, {lay_out, most_field_rounds, most_field_rounds_for_quality, wanted_vertices},
                      progress);
}

}  // namespace nurbify
