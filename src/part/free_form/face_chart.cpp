#include "part/free_form/face_chart.h"

#include "analytic/surfaces.h"
#include "mesh/edge_measures.h"
#include "mesh/thin_out.h"
#include "mesh/topology.h"
#include "param/local_map.h"
#include "param/mean_value.h"
#include "scan/outline.h"

namespace nurbify {
namespace {

constexpr double most_face_stretch = 1.5;
constexpr int chart_vertices = 10000;  // which are plenty for the control points of one face

// Slivers may face any way.
std::optional<std::vector<Vec2>> projected(const HalfEdgeMesh& mesh) {
  constexpr double most_steep_share = 0.02;
  ExactSurface plane{.axis = Vec3::Zero()};
  for (const Triangle& triangle : mesh.triangles) plane.axis += area_vector(mesh, triangle);
  plane.reference = perpendicular_to(plane.axis = plane.axis.normalized());
  double steep_area = 0;
  for (const Triangle& triangle : mesh.triangles)
    if (const Vec3 area = area_vector(mesh, triangle); most_face_stretch * area.dot(plane.axis) < area.norm())
      steep_area += area.norm();
  if (!(steep_area < most_steep_share * surface_area(mesh))) return std::nullopt;
  std::vector<Vec2> flat;
  for (const Vec3& point : mesh.points) flat.push_back(parameters_of(plane, point));
  const std::vector<FlatRegion> regions = flat_regions(mesh.triangles, flat, 0);
  if (regions.size() != 1 || polygons_cross(regions[0], 0)) return std::nullopt;
  return flat;
}

// A short tube would lie flat as a ring, but no tensor product follows a ring well.
std::optional<std::vector<Vec2>> unrolled(const HalfEdgeMesh& mesh) {
  const std::vector<std::vector<int>> borders = borders_by_length(mesh);
  if (borders.size() > 1 && 2 * border_length(mesh, borders[1]) > border_length(mesh, borders[0])) return std::nullopt;
  const bool is_dense = mesh.points.size() > 2 * chart_vertices;
  const double longest_edge = 2 * std::sqrt(surface_area(mesh) / chart_vertices);
  const HalfEdgeMesh coarse = is_dense ? thinned_out(mesh, {longest_edge, longest_edge / 2}) : HalfEdgeMesh();
  MeshChart chart = mean_value_chart(is_dense ? coarse : mesh, false);
  if (!(chart.stretch < most_face_stretch)) return std::nullopt;
  return is_dense ? extend_chart(coarse.points, chart.chart, mesh.points) : std::move(chart.chart.flat);
}

// The mean direction, up to quarter turns, of the edges at which the mesh bends or ends.
double grain_of(const HalfEdgeMesh& mesh, const std::vector<Vec2>& flat) {
  constexpr double bend_of_border = 0.2;
  Vec2 sum = Vec2::Zero();
  for (int h = 0; h < mesh.twins.size(); ++h) {
    if (mesh.twins[h] > h) continue;
    const Vec2 edge = flat[head(mesh, h)] - flat[tail(mesh, h)];
    const double bend = mesh.twins[h] < 0 ? bend_of_border : bend_at(mesh, h);
    const double angle = 4 * std::atan2(edge.y(), edge.x());
    sum += bend * edge.norm() * Vec2(std::cos(angle), std::sin(angle));
  }
  return std::atan2(sum.y(), sum.x()) / 4;
}

}  // namespace

std::optional<std::vector<Vec2>> face_chart(const HalfEdgeMesh& mesh) {
  if (is_closed(mesh) || handle_count(mesh) > 0) return std::nullopt;
  std::optional<std::vector<Vec2>> flat = projected(mesh);
  if (!flat) flat = unrolled(mesh);
  if (!flat) return std::nullopt;
  const Eigen::Rotation2Dd turn(-grain_of(mesh, *flat));
  for (Vec2& place : *flat) place = turn * place;
  return flat;
}

}  // namespace nurbify
