#include "brep/mesh_deviation.h"

#include "brep/face_surface.h"
#include "brep/measures.h"
#include "brep/tessellate.h"
#include "core/parallel.h"
#include "core/random.h"
#include "mesh/half_edge_mesh.h"
#include "mesh/triangle_tree.h"

namespace nurbify {
namespace {

constexpr double sampling_error_share = 1e-3;  // of the diagonal; the samples themselves lie on the model
constexpr double samples_by_area = 6000, samples_by_triangle = 20000;
constexpr double sharp = radians(30.5);

struct Probe {
  Vec3 point;
  double area;
  int face;
};

// One in each triangle of a tessellation, unless those are very many, and more in the large ones.
std::vector<Probe> probes_of(const Brep& brep) {
  const Tessellation tessellation =
      tessellate_with_places(brep, sampling_error_share * approximate_bounds(brep).diagonal().norm());
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);
  const double density = samples_by_area / surface_area(tessellation.mesh);
  const double least_per_triangle = std::min(1.0, samples_by_triangle / static_cast<double>(tessellation.faces.size()));
  std::vector<Probe> probes;
  for (std::size_t t = 0; t < tessellation.faces.size(); ++t) {
    const FaceSurface& surface = surfaces[tessellation.faces[t]];
    const double area = area_vector(tessellation.mesh, tessellation.mesh.triangles[t]).norm();
    const auto& [a, b, c] = tessellation.uvs[t];
    const double wanted = least_per_triangle + density * area;
    const int count = static_cast<int>(wanted + random_unit(t));
    for (int i = 0; i < count; ++i) {
      const double reach = std::sqrt(random_unit(probes.size(), 1)), share = random_unit(probes.size(), 2);
      probes.push_back({surface.point(a + reach * (b - a + share * (c - b))), area / wanted, tessellation.faces[t]});
    }
  }
  return probes;
}

// An arc rises over its chord by an eighth of the chord times its turn, and a dome by twice that.
double rise_over(const Scan& mesh, const std::vector<int>& twins, int triangle) {
  const Vec3 own = area_vector(mesh, mesh.triangles[triangle]);
  double rise = 0;
  for (int h = 3 * triangle; h < 3 * triangle + 3; ++h) {
    if (twins[h] < 0) continue;
    const Vec3 other = area_vector(mesh, mesh.triangles[twins[h] / 3]);
    if (const double bend = angle_between(own, other); bend < sharp)
      rise = std::max(rise, 2 * std::min(own.norm(), other.norm()) / edge_length(mesh, h) * bend / 4);
  }
  return rise;
}

}  // namespace

MeshDeviation deviation_from_mesh(const Brep& brep, const Scan& mesh, double tolerance) {
  const std::vector<Probe> probes = probes_of(brep);
  std::vector<int> twins;
  std::vector<bool> on_rim(mesh.points.size());
  const auto find_rims = [&] {
    twins = find_twins(mesh);
    for (int h = 0; h < twins.size(); ++h)
      if (twins[h] == on_border) on_rim[tail(mesh, h)] = on_rim[head(mesh, h)] = true;
  };
  std::optional<TriangleTree> tree;
  in_parallel([&] { tree.emplace(mesh); }, find_rims);
  std::vector<double> distances(probes.size()), astray_areas(probes.size());
  const Vec2 areas = parallel_sum(
      probes.size(), Vec2::Zero().eval(),
      [&](std::size_t i) {
        thread_local std::vector<TriangleTree::Hit> hits;
        tree->find_nearest(probes[i].point, 0, hits);
        const auto& [triangle, distance, weights] = hits[0];
        bool is_past_border = weights.minCoeff() == 0;
        for (int k = 0; k < 3; ++k) is_past_border &= weights[k] == 0 || on_rim[mesh.triangles[triangle][k]];
        if (is_past_border) return Vec2(0, 0);
        distances[i] = distance;
        const bool is_astray = !brep.faces[probes[i].face].exact && distance > 2 * tolerance &&
                               distance > 2 * tolerance + rise_over(mesh, twins, triangle);
        astray_areas[i] = is_astray * probes[i].area;
        return Vec2(probes[i].area, astray_areas[i]);
      },
      512);
  std::vector<double> by_face(brep.faces.size());
  for (std::size_t i = 0; i < probes.size(); ++i) by_face[probes[i].face] += astray_areas[i];
  return {std::ranges::max(distances), areas[0] > 0 ? areas[1] / areas[0] : 0,
          static_cast<int>(std::ranges::max_element(by_face) - by_face.begin())};
}

}  // namespace nurbify
