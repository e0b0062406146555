#include "pipeline/body/bodies.h"

#include "clean/bodies.h"
#include "clean/denoise.h"
#include "clean/holes/close_notches.h"
#include "clean/holes/fill_holes.h"
#include "clean/mesh_cloud.h"
#include "clean/repair.h"
#include "clean/sharpen.h"
#include "clean/surgery.h"
#include "core/parallel.h"
#include "core/random.h"
#include "layout/creases/creases.h"
#include "mesh/topology.h"
#include "scan/scales.h"

namespace nurbify {
namespace {

// In a finer mesh the search for self-intersections is slow, and small ones are far smaller than a patch.
constexpr std::size_t most_triangles_searched = 400000;

constexpr double strand_girths = 6;  // of a tiny handle: the loop round a strand that hangs across a hole

// Applies a change to a body's mesh, which from then on only carries the body's points.
template <class Change>
void alter(Body& body, const Change& change) {
  std::vector<Vec3> before = body.scan.points;
  change(body.scan);
  if (body.carried.points.empty() && body.scan.points != before) body.carried.points = std::move(before);
}

// Drops the closed bodies that are small and hold nothing, such as two flaps that repair has joined back to back.
void drop_slivers(std::vector<HalfEdgeMesh>& meshes, double tolerance, Tally& tally) {
  constexpr double least_thickness = 0.5;  // in tolerances
  if (meshes.size() == 1) return;
  const double largest = negligible_body * surface_area(meshes[0]);
  tally.add(Tally::fragments, std::erase_if(meshes, [&](const HalfEdgeMesh& mesh) {
              const double area = surface_area(mesh);
              return area < largest && is_closed(mesh) &&
                     2 * std::abs(signed_volume(mesh)) / area < least_thickness * tolerance;
            }));
}

// Where a wall or a knife edge grows thinner than a scan's spacing, the mesh of it breaks up into flakes. They lie
// against the body, are as finely meshed as that, and hold too little to show two sides.
void drop_flakes(std::vector<HalfEdgeMesh>& meshes, Tally& tally) {
  constexpr double largest_share = 0.02, least_thickness = 1.5, widest_cleft = 2;  // the last two in spacings
  const auto spacing_of = [](const HalfEdgeMesh& mesh) { return std::sqrt(surface_area(mesh) / mesh.points.size()); };
  if (meshes.size() == 1) return;
  const double spacing = spacing_of(meshes[0]), largest = largest_share * surface_area(meshes[0]);
  const PointIndex body(meshes[0].points);
  const auto is_flake = [&](const HalfEdgeMesh& mesh) {
    const double area = surface_area(mesh);
    return area < largest && spacing_of(mesh) < 2 * spacing &&
           2 * std::abs(signed_volume(mesh)) / area < least_thickness * spacing &&
           std::ranges::any_of(mesh.points, [&](const Vec3& point) {
             return body.nearest(point).squared_distance < square(widest_cleft * spacing);
           });
  };
  const auto flakes = std::remove_if(meshes.begin() + 1, meshes.end(), is_flake);
  tally.add(Tally::flakes, meshes.end() - flakes);
  meshes.erase(flakes, meshes.end());
}

Bodies cloud_as_body(const Scan& centred, const Survey& survey) {
  Body body{Scan{pick(centred.points, survey.inliers)}};
  if (!centred.normals.empty()) {
    body.scan.normals = pick(centred.normals, survey.inliers);
    if (!has_sound_normals(body.scan, PointIndex(body.scan.points), survey.noise)) body.scan.normals.clear();
  }
  if (centred.points.size() > max_samples) body.points = centred.points;
  Bodies bodies{{std::move(body)}, survey.outlier_share};
  // Those of a large cloud are counted in a random subset.
  bodies.cleaning.add(Tally::outliers, std::lround(survey.outlier_share * static_cast<double>(centred.points.size())));
  return bodies;
}

// Gives each point to the body with the nearest vertex, unless it lies beyond that vertex's triangles and the
// tolerance. Returns the share of the points that are left.
double deal_points(std::span<const Vec3> points, std::span<const Vec3> normals, double tolerance,
                   std::vector<Body>& bodies) {
  std::vector<Vec3> vertices;
  std::vector<int> owners;
  std::vector<double> reach;
  for (int b = 0; b < bodies.size(); ++b) {
    const Scan& mesh = bodies[b].scan;
    const std::size_t first = vertices.size();
    vertices.insert(vertices.end(), mesh.points.begin(), mesh.points.end());
    owners.resize(vertices.size(), b);
    reach.resize(vertices.size());
    for (int h = 0; h < 3 * mesh.triangles.size(); ++h) {
      double& longest = reach[first + tail(mesh, h)];
      longest = std::max(longest, edge_length(mesh, h));
    }
  }
  const PointIndex index(vertices);
  std::vector<int> dealt(points.size());
  parallel_for(points.size(), [&](std::size_t i) {
    const auto [vertex, squared_distance] = index.nearest(points[i]);
    dealt[i] = squared_distance < square(reach[vertex] + 3 * tolerance) ? owners[vertex] : -1;
  });
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (dealt[i] < 0) continue;
    bodies[dealt[i]].carried.points.push_back(points[i]);
    if (!normals.empty()) bodies[dealt[i]].carried.normals.push_back(normals[i]);
  }
  return static_cast<double>(std::ranges::count(dealt, -1)) / static_cast<double>(points.size());
}

}  // namespace

Bodies find_bodies(Scan& centred, const Survey& survey, double tolerance, const Progress& progress) {
  if (centred.triangles.empty()) return cloud_as_body(centred, survey);
  progress.report("repairing the mesh");
  Bodies bodies;
  const auto point_count = static_cast<double>(centred.points.size());
  HalfEdgeMesh whole = std::move(centred);
  repair_mesh(whole, bodies.cleaning, survey.is_noisy() ? Vertices::noisy : Vertices::exact);
  std::vector<HalfEdgeMesh> meshes = connected_bodies(std::move(whole));
  if (meshes.empty()) throw InputError("the scan's triangles have no area");
  drop_fragments(meshes, bodies.cleaning);
  drop_slivers(meshes, tolerance, bodies.cleaning);
  if (survey.is_noisy()) drop_flakes(meshes, bodies.cleaning);
  // Of the vertices that are in no body, only those that were welded are sure to be near one.
  double kept = static_cast<double>(bodies.cleaning[Tally::welded_vertices]) -
                static_cast<double>(bodies.cleaning[Tally::split_vertices]);
  for (const HalfEdgeMesh& mesh : meshes) kept += static_cast<double>(mesh.points.size());
  bodies.lost_share = std::max(0.0, 1 - kept / point_count);
  face_out_of_material(meshes);
  for (HalfEdgeMesh& mesh : meshes) bodies.list.push_back({std::move(mesh)});
  return bodies;
}

Outcome<Bodies> mesh_body(const Body& cloud, const Survey& survey, double tolerance, std::size_t most_vertices,
                          const Progress& progress) {
  Bodies bodies;
  std::vector<HalfEdgeMesh> meshes = mesh_cloud(cloud.scan, survey.noise, most_vertices, bodies.cleaning, progress);
  if (meshes.empty()) return Failure{"the points form no surface"};
  drop_slivers(meshes, tolerance, bodies.cleaning);
  drop_flakes(meshes, bodies.cleaning);
  face_out_of_material(meshes);
  for (HalfEdgeMesh& mesh : meshes) bodies.list.push_back({std::move(mesh)});
  const std::size_t count = cloud.points.empty() ? cloud.scan.points.size() : cloud.points.size();
  double apart = 0;
  if (bodies.list.size() > 1 && !cloud.points.empty()) {
    apart = std::max(0.0, deal_points(cloud.points, {}, tolerance, bodies.list) - survey.outlier_share);
  } else {
    apart = deal_points(cloud.scan.points, cloud.scan.normals, tolerance, bodies.list);
    bodies.list[0].points = cloud.points;
  }
  bodies.lost_share = survey.outlier_share + apart;
  bodies.cleaning.add(Tally::unmeshed_points, std::lround(apart * static_cast<double>(count)));
  return bodies;
}

void remove_tiny_handles(Body& body, double tolerance, Tally& tally, const Progress& progress) {
  alter(body, [&](HalfEdgeMesh& mesh) { remove_small_handles(mesh, tiny_girth(tolerance), tally, progress); });
}

Body ready_for_network(Body body, Holes holes, double tolerance, Tally& tally, const Progress& progress) {
  alter(body, [&](HalfEdgeMesh& mesh) {
    const std::vector<Loop> loops = sort_borders(mesh, holes).to_fill;
    std::vector<Vec3> rims;
    for (const Loop& loop : loops)
      for (const int vertex : loop) rims.push_back(mesh.points[vertex]);
    fill_holes(mesh, loops, tally, progress);
    // Strands that hang across a ragged hole become handles when it is filled.
    if (!rims.empty()) remove_small_handles(mesh, strand_girths * tiny_girth(tolerance), tally, progress, rims);
    close_notches(mesh, tolerance, tally);
    if (mesh.triangles.size() <= most_triangles_searched) remove_small_crossings(mesh, tally, progress);
    if (!loops.empty() && is_closed(mesh) && signed_volume(mesh) < 0) flip(mesh);
  });
  return body;
}

void restore_sharp_edges(Body& body, LayoutOptions& options, Tally& tally) {
  constexpr double least_gain = 2;  // in the length of creases: for less, the mesh as it was read is preferred
  if (!options.creases) return;
  std::optional<HalfEdgeMesh> sharp = sharpened(body.scan, options.tolerance, options.noise);
  if (!sharp) return;
  const auto usable_length = [](const HalfEdgeMesh& mesh, LayoutOptions& its_options) {
    its_options.sharp_edges = find_sharp_edges(mesh, its_options);
    const CreaseMap creases = find_creases(mesh, its_options);
    return are_ragged(mesh, creases) ? 0 : crease_length(mesh, creases);
  };
  LayoutOptions of_sharp = options;
  if (usable_length(*sharp, of_sharp) <= least_gain * usable_length(body.scan, options)) return;
  options = of_sharp;
  tally.add(Tally::edge_vertices, sharp->points.size() - body.scan.points.size());
  alter(body, [&](HalfEdgeMesh& mesh) { mesh = std::move(*sharp); });
}

void smooth_over(Body& body, const std::vector<Vec3>& spots, double radius, Tally& tally) {
  if (spots.empty()) return;
  std::vector<char> marked(body.scan.points.size());
  const PointIndex spot_index(spots);
  for (std::size_t v = 0; v < marked.size(); ++v)
    marked[v] = spot_index.nearest(body.scan.points[v]).squared_distance < square(radius);
  const std::size_t count = std::ranges::count(marked, true);
  alter(body, [&](HalfEdgeMesh& mesh) {
    if (count > 0 && cut_out(mesh, marked)) tally.add(Tally::smoothed_over_vertices, count);
  });
}

bool would_close(const Body& body, Holes holes) {
  const Borders borders = sort_borders(body.scan, holes);
  return borders.to_keep.empty() && !borders.to_fill.empty();
}

}  // namespace nurbify
