#include "clean/holes/fill_holes.h"

#include <unordered_map>

#include "clean/holes/hole.h"
#include "core/parallel.h"
#include "core/random.h"
#include "mesh/edge_measures.h"
#include "mesh/topology.h"
#include "scan/corners.h"

namespace nurbify {
namespace {

// Borders are told apart by the area that they span, as a share of the body's.
constexpr double least_sheet_outline = 0.35;  // a hemisphere has 0.5
constexpr double least_opening = 0.08;        // with no larger border, an object is essentially closed
constexpr double largest_drop_out = 0.01;     // a larger hole may have been meant

constexpr double most_rim_steps = 400;  // a longer rim is filled with longer edges than its own
constexpr std::size_t most_support_points = 2500;

// Of the cone from the middle, over a few points only, so that raggedness adds nothing.
double spanned_area(const HalfEdgeMesh& mesh, const Loop& loop) {
  constexpr int steps = 24;
  const ClosedPath path(pick(mesh.points, loop));
  if (path.length() == 0) return 0;
  const auto point = [&](int step) { return path.at(path.length() * step / steps); };
  Vec3 middle = Vec3::Zero();
  for (int step = 0; step < steps; ++step) middle += point(step) / steps;
  double area = 0;
  for (int step = 0; step < steps; ++step) area += (point(step) - middle).cross(point(step + 1) - middle).norm() / 2;
  return area;
}

Hole hole_at(const HalfEdgeMesh& mesh, const std::vector<Vec3>& normals, const Loop& rim) {
  Hole hole{.size = static_cast<int>(rim.size())};
  const double length = ClosedPath(pick(mesh.points, rim)).length();
  hole.spacing = length / std::min<double>(hole.size, most_rim_steps);

  // Ring by ring over the mesh, so that a sheet that only passes near is no part of the vicinity.
  std::vector<int> vertices = rim;
  std::unordered_map<int, int> local;
  for (int i = 0; i < hole.size; ++i) local[rim[i]] = i;
  std::vector<double> depths(rim.size());
  std::set<int> collar;
  std::size_t collar_end = 0;
  for (int i = 0; i < vertices.size() && depths[i] < 3 * hole.spacing + length / 12; ++i) {
    for (const int h : mesh.leaving(vertices[i])) {
      for (const int other : mesh.triangles[h / 3]) {
        const auto [entry, is_new] = local.try_emplace(other, vertices.size());
        if (i < entry->second && entry->second < hole.size) hole.edges.emplace(i, entry->second);
        if (!is_new) continue;
        depths.push_back(depths[i] + std::min(hole.spacing, (mesh.points[other] - mesh.points[vertices[i]]).norm()));
        vertices.push_back(other);
      }
      if (i < hole.size) collar.insert(h / 3);
    }
    if (i < hole.size) collar_end = vertices.size();
  }
  for (const int t : collar) {
    const auto& [a, b, c] = mesh.triangles[t];
    hole.vicinity.triangles.push_back({local[a], local[b], local[c]});
  }
  std::vector<int> kept(vertices.begin(), vertices.begin() + static_cast<int>(collar_end));
  for (const int i : random_subset(vertices.size() - collar_end, most_support_points))
    kept.push_back(vertices[collar_end + i]);
  hole.vicinity.points = pick(mesh.points, kept);
  hole.vicinity.normals = pick(normals, kept);
  return hole;
}

// A front that has wrapped round the wrong way, or crumpled, closes too.
bool is_smooth(const HalfEdgeMesh& patch) {
  for (int h = 0; h < patch.twins.size(); ++h) {
    if (patch.twins[h] == non_manifold) return false;
    if (patch.twins[h] > h && bend_at(patch, h) > radians(120)) return false;
  }
  return true;
}

HolePatch patch_for(const Hole& hole, Tally& tally) {
  if (std::optional<HolePatch> patch = grow_patch(hole)) {
    even_out(*patch, hole);
    fair(*patch, hole, 2 * hole.spacing);
    if (is_smooth(*patch)) {
      tally.add(Tally::grown_holes);
      return std::move(*patch);
    }
  }
  tally.add(Tally::spanned_holes);
  return span_patch(hole);
}

template <class MakePatch>
void close_holes(HalfEdgeMesh& mesh, const std::vector<Loop>& loops, Tally& tally, const Progress& progress,
                 const MakePatch& make_patch) {
  if (loops.empty()) return;
  const std::vector<Vec3> normals = vertex_normals(mesh);
  progress.report("filling holes");
  std::vector<HolePatch> patches(loops.size());
  std::vector<Tally> tallies(loops.size());
  const auto make = [&](std::size_t k) {
    patches[k] = make_patch(hole_at(mesh, normals, {loops[k].rbegin(), loops[k].rend()}), tallies[k]);
  };
  parallel_for(loops.size(), make, 1);
  for (std::size_t k = 0; k < loops.size(); ++k) {
    const HolePatch& patch = patches[k];
    tally.add(tallies[k]);
    Loop vertices(loops[k].rbegin(), loops[k].rend());
    for (std::size_t i = vertices.size(); i < patch.points.size(); ++i) {
      vertices.push_back(static_cast<int>(mesh.points.size()));
      mesh.points.push_back(patch.points[i]);
    }
    for (const auto& [a, b, c] : patch.triangles) mesh.triangles.push_back({vertices[a], vertices[b], vertices[c]});
  }
  mesh.reconnect();
}

}  // namespace

Borders sort_borders(const HalfEdgeMesh& mesh, Holes holes) {
  std::vector<Loop> loops = border_loops(mesh);
  if (loops.empty() || holes == Holes::keep) return {.to_keep = std::move(loops)};
  const auto [body_of, bodies] = bodies_of_vertices(mesh);
  std::vector<double> areas(bodies), widest(bodies), shares;
  for (const Triangle& triangle : mesh.triangles) areas[body_of[triangle[0]]] += area_vector(mesh, triangle).norm();
  for (const Loop& loop : loops) {
    const int body = body_of[loop[0]];
    shares.push_back(spanned_area(mesh, loop) / (areas[body] + 1e-300));
    widest[body] = std::max(widest[body], shares.back());
  }
  Borders borders;
  for (int i = 0; i < loops.size(); ++i) {
    const double outline = widest[body_of[loops[i][0]]];
    const bool is_sheet = outline > least_sheet_outline;
    const bool stays = holes == Holes::automatic ? is_sheet || shares[i] > largest_drop_out
                       : is_sheet                ? shares[i] == outline
                                                 : shares[i] > least_opening;
    (stays ? borders.to_keep : borders.to_fill).push_back(std::move(loops[i]));
  }
  return borders;
}

void fill_holes(HalfEdgeMesh& mesh, const std::vector<Loop>& loops, Tally& tally, const Progress& progress) {
  close_holes(mesh, loops, tally, progress, patch_for);
}

void span_holes(HalfEdgeMesh& mesh, const std::vector<Loop>& loops, const Progress& progress) {
  Tally unreported;
  close_holes(mesh, loops, unreported, progress, [](const Hole& hole, Tally&) { return span_rim(hole); });
}

}  // namespace nurbify
