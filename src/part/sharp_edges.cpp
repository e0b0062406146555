// A tessellator keeps its facets within a certain sag of the surface, so a bend of an export that would need more is an
// edge. A scan is blunted, and has an edge only where two surfaces cross and its own normals turn with them.
#include "part/sharp_edges.h"

#include <map>

#include "core/disjoint_sets.h"
#include "features/exported/chords.h"
#include "mesh/edge_measures.h"

namespace nurbify {
namespace {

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

double bend_between(const LabelledMesh& labelled, const LabelChain& chain, const Vec3& point) {
  return angle_between(labelled.offset_from(chain.left, point).normal, labelled.offset_from(chain.right, point).normal);
}

}  // namespace

// A sliver of a curved face may stand at any angle, so a bend counts only if it leads well off the surface, or
// carries on one that does.
void mark_exported_edges(LabelledMesh& labelled) {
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

void mark_scanned_edges(LabelledMesh& labelled, const std::vector<LabelChain>& chains) {
  constexpr double least_edge = radians(22), least_shown_share = 0.45;
  const HalfEdgeMesh& mesh = labelled.mesh;
  const std::vector<Vec3> normals = vertex_normals(mesh);
  const auto turn_across = [&](int vertex) {
    double widest = 0;
    for (const int a : mesh.leaving(vertex))
      for (const int b : mesh.leaving(vertex))
        widest = std::max(widest, angle_between(normals[head(mesh, a)], normals[head(mesh, b)]));
    return widest;
  };
  labelled.sharp.assign(mesh.twins.size(), false);
  labelled.blunted.assign(mesh.points.size(), false);
  for (const LabelChain& chain : chains) {
    if (chain.right < 0) continue;
    double bends = 0, turns = 0;
    for (const int vertex : chain.vertices) {
      bends += bend_between(labelled, chain, mesh.points[vertex]);
      turns += turn_across(vertex);
    }
    // A scrap that is carried past its points may cross its neighbour where the scan is smooth.
    if (bends < least_edge * static_cast<double>(chain.vertices.size()) || turns < least_shown_share * bends) continue;
    for (std::size_t i = 1; i < chain.vertices.size(); ++i) {
      const int h = mesh.find_half_edge(chain.vertices[i - 1], chain.vertices[i]);
      labelled.sharp[h] = labelled.sharp[mesh.twins[h]] = true;
      labelled.blunted[chain.vertices[i]] = true;
      for (const int out : mesh.leaving(chain.vertices[i])) labelled.blunted[head(mesh, out)] = true;
    }
  }
}

}  // namespace nurbify
