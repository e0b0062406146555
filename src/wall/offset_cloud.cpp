// Points move along the normals of the faces, and along the fan of normals at each crease and corner. Those that land
// nearer to some other part of the model are dropped.
#include "wall/offset_cloud.h"

#include <map>

#include "brep/closest_point.h"
#include "brep/face_surface.h"
#include "brep/tessellate.h"
#include "core/parallel.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

constexpr double fewest_cloud_points = 50000, most_cloud_points = 150000;
constexpr double clear_accuracy = 0.2;  // in tolerances

// The far side of a tight round edge is many times as wide as the edge, and needs as many more points.
void add_face_points(const Tessellation& tessellation, const std::vector<FaceSurface>& surfaces, double spacing,
                     double thickness, Scan& feet) {
  double owed = 0.5;
  for (std::size_t t = 0; t < tessellation.faces.size(); ++t) {
    const auto& [a, b, c] = tessellation.uvs[t];
    const FaceSurface& surface = surfaces[tessellation.faces[t]];
    const auto far = [&](const Vec2& uv) -> Vec3 { return surface.point(uv) + thickness * surface.normal(uv); };
    const Vec3 near_area = area_vector(tessellation.mesh, tessellation.mesh.triangles[t]),
               far_area = (far(b) - far(a)).cross(far(c) - far(a)) / 2;
    for (owed += std::max(near_area.norm(), far_area.dot(near_area.normalized())) / square(spacing); owed >= 1;
         --owed) {
      // The additive recurrence on the plastic number leaves no clumps.
      Vec2 shares = static_cast<double>(feet.points.size() + 1) * Vec2(0.7548776662466927, 0.5698402909980532);
      shares -= shares.array().floor().matrix();
      if (shares.sum() > 1) shares = Vec2::Ones() - shares;
      const Vec2 uv = a + shares.x() * (b - a) + shares.y() * (c - a);
      feet.points.push_back(surface.point(uv));
      feet.normals.push_back(surface.normal(uv));
    }
  }
}

void add_crease_points(const Brep& model, const Tessellation& tessellation, const std::vector<FaceSurface>& surfaces,
                       double spacing, double radius, Scan& feet) {
  for (std::size_t index = 0; index < model.edges.size(); ++index) {
    const Brep::Edge& edge = model.edges[index];
    const std::vector<Tessellation::EdgePoint>& along = tessellation.edge_points[index];
    double owed = 0.5;
    for (std::size_t k = 1; k < along.size() && edge.crease && edge.shared(); ++k) {
      const double steps =
          (tessellation.mesh.points[along[k].vertex] - tessellation.mesh.points[along[k - 1].vertex]).norm() / spacing;
      for (owed += steps; owed >= 1; --owed) {
        const double t = std::lerp(along[k].t, along[k - 1].t, (owed - 1) / steps);
        const Vec2 uv = evaluate(model[edge.first].curve, t);
        const Vec3 first = surfaces[edge.first.face].normal(uv),
                   second = surfaces[edge.second.face].normal(evaluate(model[edge.second].curve, t));
        const double angle = angle_between(first, second);
        const int count = static_cast<int>(std::lround(angle * radius / spacing));
        for (int i = 0; i < count; ++i) {
          feet.points.push_back(surfaces[edge.first.face].point(uv));
          feet.normals.push_back(Eigen::AngleAxisd((i + 0.5) / count * angle, first.cross(second).normalized()) *
                                 first);
        }
      }
    }
  }
}

// The fans of the creases leave a corner's own open. Its middle is enough to hold the far side off.
void add_corner_points(const Brep& model, const std::vector<FaceSurface>& surfaces, Scan& feet) {
  struct Corner {
    Vec3 point = Vec3::Zero(), normals = Vec3::Zero();
    int creases = 0;
  };
  std::map<int, Corner> corners;
  for (const Brep::Edge& edge : model.edges) {
    if (!edge.crease || !edge.shared()) continue;
    for (const auto& [vertex, t] :
         {std::pair(edge.from, model.range_of(edge).start()), {edge.to, model.range_of(edge).end()}}) {
      Corner& corner = corners[vertex];
      ++corner.creases;
      for (const Brep::Use& use : {edge.first, edge.second}) {
        const Vec2 uv = evaluate(model[use].curve, t);
        corner.point = surfaces[use.face].point(uv);
        corner.normals += surfaces[use.face].normal(uv);
      }
    }
  }
  for (const auto& [vertex, corner] : corners) {
    if (corner.creases < 3) continue;
    feet.points.push_back(corner.point);
    feet.normals.push_back(corner.normals.normalized());
  }
}

}  // namespace

OffsetCloud offset_cloud(const Brep& model, double thickness, double tolerance) {
  const Tessellation tessellation = tessellate_with_places(model, tolerance);
  const std::vector<FaceSurface> surfaces = surfaces_of(model);
  // Beyond a sharp edge the far side is an arc whose radius is the thickness, and the points must show that.
  const double area = surface_area(tessellation.mesh);
  const double spacing =
      std::clamp(std::abs(thickness) / 2, std::sqrt(area / most_cloud_points), std::sqrt(area / fewest_cloud_points));
  Scan feet;
  add_face_points(tessellation, surfaces, spacing, thickness, feet);
  const std::size_t on_faces = feet.points.size();
  add_crease_points(model, tessellation, surfaces, spacing, std::abs(thickness), feet);
  add_corner_points(model, surfaces, feet);

  const ModelProjector projector(model);
  const auto moved = [&](std::size_t i) -> Vec3 { return feet.points[i] + thickness * feet.normals[i]; };
  std::vector<double> shortfalls(feet.points.size());
  const auto measure = [&](std::size_t i) {
    // A point that has passed through a very thin wall is as far from the model as it should be, but on the wrong side.
    const auto [place, distance] = projector.closest(moved(i));
    const FaceSurface& surface = surfaces[place.face];
    const bool is_through = surface.normal(place.uv).dot(moved(i) - surface.point(place.uv)) / thickness < -0.9;
    shortfalls[i] = std::abs(thickness) - (is_through ? -distance : distance);
  };
  parallel_for(shortfalls.size(), measure, 128);
  OffsetCloud cloud;
  for (std::size_t i = 0; i < shortfalls.size(); ++i) {
    if (shortfalls[i] > tolerance && i < on_faces) cloud.rounded.push_back(feet.points[i]);
    if (shortfalls[i] > clear_accuracy * tolerance) continue;
    cloud.points.points.push_back(moved(i));
    cloud.points.normals.push_back(feet.normals[i]);
  }
  cloud.rounded_share = static_cast<double>(cloud.rounded.size()) / static_cast<double>(on_faces);
  return cloud;
}

}  // namespace nurbify
