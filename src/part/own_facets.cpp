#include "part/own_facets.h"

#include <numeric>
#include <utility>

#include "analytic/intersect.h"
#include "analytic/surfaces.h"
#include "features/exported/facets.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

// A facet that meets a curved face more steeply than this is simply cut by it.
const double cosine_of_steep = std::cos(radians(25));

void move_onto_exact_faces(LabelledMesh& labelled) {
  HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<char> on_facet(mesh.points.size());
  std::vector<std::vector<const ExactSurface*>> surfaces(mesh.points.size());
  for (int h = 0; h < mesh.twins.size(); ++h) on_facet[tail(mesh, h)] |= labelled.region_at(h).free_form;
  for (int h = 0; h < mesh.twins.size(); ++h) {
    const Region& region = labelled.region_at(h);
    std::vector<const ExactSurface*>& own = surfaces[tail(mesh, h)];
    if (on_facet[tail(mesh, h)] && !region.free_form && std::ranges::count(own, &region.surface) == 0)
      own.push_back(&region.surface);
  }
  for (std::size_t vertex = 0; vertex < surfaces.size(); ++vertex) {
    if (surfaces[vertex].empty()) continue;
    const Vec3 moved = common_point(surfaces[vertex], mesh.points[vertex]);
    if ((moved - mesh.points[vertex]).norm() < 2 * labelled.tolerance) mesh.points[vertex] = moved;
  }
}

// For each half-edge, the new vertices along it.
std::vector<std::vector<int>> divide_chords(LabelledMesh& labelled) {
  HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<std::vector<int>> added(mesh.twins.size());
  for (int h = 0; h < added.size(); ++h) {
    const int twin = mesh.twins[h];
    if (twin < 0 || !labelled.region_at(h).free_form || labelled.region_at(twin).free_form) continue;
    const ExactSurface& surface = labelled.region_at(twin).surface;
    const Vec3 from = mesh.points[tail(mesh, h)], step = edge_vector(mesh, h);
    const Offset middle = offset_from(surface, from + step / 2);
    if (std::abs(middle.normal.dot(area_vector(mesh, mesh.triangles[h / 3]).normalized())) < cosine_of_steep) continue;
    const int pieces = static_cast<int>(std::ceil(std::sqrt(std::abs(middle.distance) / (0.7 * labelled.widest_gap))));
    for (int i = 1; i < pieces; ++i) {
      added[h].push_back(static_cast<int>(mesh.points.size()));
      mesh.points.push_back(nearest_point(surface, from + step * i / pieces));
    }
    added[twin].assign(added[h].rbegin(), added[h].rend());
  }
  return added;
}

// A fan from the opposite corner, or from the middle if several sides are divided.
void split_triangles(LabelledMesh& labelled, const std::vector<std::vector<int>>& added) {
  HalfEdgeMesh& mesh = labelled.mesh;
  std::vector<Triangle> triangles;
  std::vector<int> labels;
  for (int t = 0; t < mesh.triangles.size(); ++t) {
    const std::array sides{3 * t, 3 * t + 1, 3 * t + 2};
    int divided = 0, hub = mesh.triangles[t][2];
    for (const int h : sides) {
      if (added[h].empty()) continue;
      ++divided;
      hub = mesh.apex(h);
    }
    if (divided > 1) {
      hub = static_cast<int>(mesh.points.size());
      mesh.points.push_back(centre_of(mesh, t));
    }
    for (const int h : sides) {
      if (tail(mesh, h) == hub || head(mesh, h) == hub) continue;
      int last = tail(mesh, h);
      for (const int vertex : added[h]) triangles.push_back({std::exchange(last, vertex), vertex, hub});
      triangles.push_back({last, head(mesh, h), hub});
    }
    labels.resize(triangles.size(), labelled.regions.of_triangle[t]);
  }
  mesh.triangles = std::move(triangles);
  labelled.regions.of_triangle = std::move(labels);
  mesh.reconnect();
}

}  // namespace

LabelledMesh with_own_facets(const LabelledMesh& given, std::vector<int>& sources) {
  LabelledMesh labelled = given;
  std::vector<Region>& regions = labelled.regions.list;
  sources.resize(regions.size());
  std::iota(sources.begin(), sources.end(), 0);
  if (given.has_splines() || std::ranges::none_of(regions, &Region::free_form)) return labelled;
  move_onto_exact_faces(labelled);
  split_triangles(labelled, divide_chords(labelled));
  std::vector<int>& labels = labelled.regions.of_triangle;
  std::vector<char> chosen;
  for (const int label : labels) chosen.push_back(regions[label].free_form);
  const double flatness = std::min(labelled.noise, labelled.widest_gap / 4);
  const Facets facets = find_facets(labelled.mesh, flatness, chosen);
  for (int facet = 0; facet < facets.size(); ++facet) {
    sources.push_back(labels[facets[facet].triangles[0]]);
    for (const int t : facets[facet].triangles) labels[t] = static_cast<int>(regions.size());
    regions.push_back({facets.plane_of(facet), {}, flatness, facets[facet].area, 0, true});
  }
  return labelled;
}

}  // namespace nurbify
