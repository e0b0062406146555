#include "pipeline/measure_fit.h"

#include "analytic/surfaces.h"
#include "brep/checks/curvature.h"
#include "brep/deviation.h"
#include "brep/measures.h"
#include "brep/mesh_deviation.h"
#include "core/parallel.h"
#include "pipeline/form_error.h"

namespace nurbify {
namespace {

// However few points may miss, a share of the area this small is within the doubt of its sample.
constexpr double least_astray_share = 0.005;
constexpr double flat_radius = 1e6;  // in diagonals

// A point this close to the spline that the last one led to is not sought on other faces. Beside a sharp edge one of
// those may be nearer, and at a loft's trailing edge both sides lie within any distance.
double near_enough(const Brep& brep, const FitResult& result) {
  if (!result.bodies.empty() && result.bodies[0].shape == Shape::loft) return 0;
  const bool has_sharp_edges = brep.has_exact_faces() || std::ranges::any_of(brep.edges, &Brep::Edge::crease);
  return std::min(result.tolerance, has_sharp_edges ? 1e-5 * result.diagonal + 2 * result.noise : HUGE_VAL);
}

void list_features(const Brep& brep, const Scan& scan, const std::vector<int>& nearest_faces, FitResult& result) {
  std::vector<std::vector<int>> on_face(brep.faces.size());
  for (int i = 0; i < nearest_faces.size(); ++i) on_face[nearest_faces[i]].push_back(i);
  std::vector<Feature> all(brep.faces.size());
  const auto describe = [&](int face) {
    Feature& feature = all[face];
    feature.face = face;
    feature.area = measures_of(brep.faces[face]).area;
    if (!brep.faces[face].exact) return;
    describe_surface(*brep.faces[face].exact, feature);
    for (const int i : on_face[face]) {
      feature.rms += square(result.distances[i]);
      feature.max = std::max(feature.max, result.distances[i]);
    }
    feature.rms = std::sqrt(feature.rms / std::max(1.0, static_cast<double>(on_face[face].size())));
    feature.form_error = form_error_of(brep, face, feature.area, scan.points, on_face[face]);
  };
  parallel_for(all.size(), describe, 1);
  double whole = 0, exact = 0;
  for (const Feature& feature : all) {
    whole += feature.area;
    if (!brep.faces[feature.face].exact) continue;
    exact += feature.area;
    result.features.push_back(feature);
  }
  result.analytic_area_pct = 100 * (exact / whole);
}

}  // namespace

void describe_surface(const ExactSurface& exact, Feature& feature) {
  const bool is_cone = exact.type == SurfaceType::cone;
  feature.type = exact.type;
  feature.origin = is_cone ? apex_of(exact) : exact.origin;
  feature.axis = exact.axis;
  feature.radius = is_cone ? 0 : exact.radius;
  feature.minor_radius = exact.minor_radius;
  feature.half_angle = exact.half_angle * 180 / pi;
}

double measure_fit(const Scan& scan, const ScannedSide& scanned, double outliers_pct, const Progress& progress,
                   FitResult& result) {
  const Brep brep = to_brep(scanned.model);
  const bool has_exact = brep.has_exact_faces();
  std::vector<int> nearest_faces(has_exact ? scan.points.size() : 0);
  result.distances.resize(scan.points.size());
  project_points(brep, scan.points, near_enough(brep, result), progress,
                 [&](std::size_t i, const ModelProjector::Result& nearest) {
                   result.distances[i] = nearest.distance;
                   if (has_exact) nearest_faces[i] = scanned.faces[nearest.place.face];
                 });
  if (has_exact) list_features(to_brep(result.model), scan, nearest_faces, result);
  if (const double radius = least_radius_of(brep); radius < flat_radius * result.diagonal) result.least_radius = radius;
  result.deviation = summarize(result.distances, result.tolerance, outliers_pct / 100);
  result.tolerance_met = result.deviation.needed_tolerance <= result.tolerance;
  if (scan.triangles.empty()) return 0;
  progress.report("measuring the deviation");
  const MeshDeviation from_mesh = deviation_from_mesh(brep, scan, result.tolerance);
  result.max_from_mesh = from_mesh.max;
  if (from_mesh.astray_share <= std::max(least_astray_share, outliers_pct / 100)) return 0;
  result.tolerance_met = false;
  return from_mesh.astray_share;
}

}  // namespace nurbify
