#include "kernel/random_part.h"

#include <fmt/format.h>

#include <BRepAdaptor_Surface.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedDataMapOfShapeListOfShape.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <map>

#include "analytic/surfaces.h"
#include "brep/closest_point.h"
#include "core/disjoint_sets.h"
#include "core/random.h"
#include "kernel/random_shape.h"
#include "mesh/topology.h"
#include "nurbify/report.h"
#include "scan/neighbours.h"

namespace nurbify {
namespace {

template <class Point>
Vec3 vector_of(const Point& point) {
  return {point.X(), point.Y(), point.Z()};
}

std::optional<ExactSurface> surface_of(const TopoDS_Face& face) {
  const BRepAdaptor_Surface surface(face, false);
  const auto placed = [](SurfaceType type, const gp_Ax3& frame, double radius = 0, double minor_radius = 0,
                         double angle = 0) {
    return ExactSurface{type,
                        vector_of(frame.Location()),
                        vector_of(frame.Direction()),
                        vector_of(frame.XDirection()),
                        radius,
                        minor_radius,
                        angle};
  };
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      return placed(SurfaceType::plane, surface.Plane().Position());
    case GeomAbs_Cylinder:
      return placed(SurfaceType::cylinder, surface.Cylinder().Position(), surface.Cylinder().Radius());
    case GeomAbs_Cone:
      return placed(SurfaceType::cone, surface.Cone().Position(), surface.Cone().RefRadius(), 0,
                    surface.Cone().SemiAngle());
    case GeomAbs_Sphere:
      return placed(SurfaceType::sphere, surface.Sphere().Position(), surface.Sphere().Radius());
    case GeomAbs_Torus:
      return placed(SurfaceType::torus, surface.Torus().Position(), surface.Torus().MajorRadius(),
                    surface.Torus().MinorRadius());
    default:
      return std::nullopt;
  }
}

bool are_one_surface(const ExactSurface& a, const ExactSurface& b) {
  return a.type == b.type && std::ranges::all_of(std::array{0.0, 0.4, 0.9, 1.3}, [&](double t) {
           return distance_to(b, point_at(a, {4 * t, 0.1 * t * t})) < 1e-7;
         });
}

// Neighbours on one surface count as one.
std::vector<BuiltFace> faces_of(const TopoDS_Shape& shape, const TopTools_IndexedMapOfShape& faces,
                                const HalfEdgeMesh& mesh, const std::vector<int>& face_of_triangle, double scale) {
  constexpr int samples = 40;
  std::vector<std::optional<ExactSurface>> surfaces;
  for (int i = 1; i <= faces.Extent(); ++i) surfaces.push_back(surface_of(TopoDS::Face(faces(i))));
  DisjointSets same(faces.Extent());
  TopTools_IndexedDataMapOfShapeListOfShape edges;
  TopExp::MapShapesAndAncestors(shape, TopAbs_EDGE, TopAbs_FACE, edges);
  for (int i = 1; i <= edges.Extent(); ++i)
    if (const int a = faces.FindIndex(edges(i).First()) - 1, b = faces.FindIndex(edges(i).Last()) - 1;
        surfaces[a] && surfaces[b] && are_one_surface(*surfaces[a], *surfaces[b]))
      same.join(a, b);
  std::vector<BuiltFace> built;
  for (int i = 0; i < surfaces.size(); ++i) {
    if (same.root(i) != i || !surfaces[i]) continue;
    const ExactSurface& surface = *surfaces[i];
    const double radius = surface.type == SurfaceType::torus  ? surface.minor_radius
                          : surface.type == SurfaceType::cone ? 0
                                                              : surface.radius;
    BuiltFace& face = built.emplace_back(BuiltFace{surface.type, scale * radius});
    const auto is_own = [&](int h) { return h >= 0 && same.root(face_of_triangle[h / 3]) == i; };
    std::map<double, int> by_area;
    double area = 0, border = 0;
    for (int h = 0; h < mesh.twins.size(); ++h) {
      if (is_own(h) && !is_own(mesh.twins[h])) border += edge_length(mesh, h);
      if (is_own(h) && h % 3 == 0) by_area.emplace(area += area_vector(mesh, mesh.triangles[h / 3]).norm(), h / 3);
    }
    face.width = 2 * area / border;
    for (int k = 0; k < samples && area > 0; ++k)
      face.samples.push_back(centre_of(mesh, by_area.lower_bound(area * (k + 0.5) / samples)->second));
  }
  return built;
}

RandomPart built_part(int seed, bool is_smooth, bool is_mixed) {
  RandomPart part;
  const TopoDS_Shape shape = random_shape(seed, is_mixed, part.recipe);
  int draws = 0;
  const auto random = [&] { return random_unit(draws++, ~static_cast<std::uint64_t>(seed)); };
  const bool is_fine = random() < 0.4, is_text = random() < 0.5, is_posed = random() < 0.6;
  const double scale = std::array{1.0, 1.0, 0.1, 1 / 25.4, 12.0}[static_cast<int>(5 * random())];
  Eigen::Affine3d pose(Eigen::Scaling(scale));
  for (int k = 0; k < 3 && is_posed; ++k)
    pose.translate(60 * random() * Vec3::Unit(k)).rotate(Eigen::AngleAxisd(7 * random(), Vec3::Unit(k)));
  part.recipe += fmt::format("; {}, {}, {}", is_fine ? "fine" : "coarse", is_text ? "text" : "binary",
                             is_posed ? "posed" : "on its axes");

  const BRepMesh_IncrementalMesh mesher(shape,
                                        is_smooth ? 0.003
                                        : is_fine ? 0.015
                                                  : 0.06,
                                        false, radians(is_fine || is_smooth ? 15 : 30));
  TopTools_IndexedMapOfShape faces;
  TopExp::MapShapes(shape, TopAbs_FACE, faces);
  std::map<std::array<double, 3>, int> welded;
  const auto vertex_at = [&](const Vec3& point) {
    std::array<double, 3> saved{};
    for (int k = 0; k < 3; ++k) {
      const double value = std::abs(point[k]) < 1e-9 ? 0 : point[k];
      saved[k] = is_text ? std::stod(fmt::format("{:.6g}", value)) : static_cast<float>(value);
    }
    const auto [entry, fresh] = welded.try_emplace(saved, part.mesh.points.size());
    if (fresh) part.mesh.points.emplace_back(saved.data());
    return entry->second;
  };
  std::vector<int> face_of_triangle;
  for (int i = 1; i <= faces.Extent(); ++i) {
    TopLoc_Location place;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(TopoDS::Face(faces(i)), place);
    for (int t = 1; mesh && t <= mesh->NbTriangles(); ++t) {
      Triangle corners;
      for (int k = 0; k < 3; ++k)
        corners[k] = vertex_at(pose * vector_of(mesh->Node(mesh->Triangle(t)(k + 1)).Transformed(place)));
      if (faces(i).Orientation() == TopAbs_REVERSED) std::swap(corners[1], corners[2]);
      if (corners[0] != corners[1] && corners[1] != corners[2] && corners[2] != corners[0])
        part.mesh.triangles.push_back(corners);
    }
    face_of_triangle.resize(part.mesh.triangles.size(), i - 1);
  }
  part.faces = faces_of(shape, faces, part.mesh, face_of_triangle, scale);
  part.all_faces = faces.Extent();
  part.shells = split_bodies(part.mesh).size();
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties, 1e-6);
  part.volume = std::pow(scale, 3) * properties.Mass();
  return part;
}

}  // namespace

// The kernel's mesher sometimes leaves a face out, and that is no export of the part.
RandomPart random_part(int seed, bool is_smooth, bool is_mixed) {
  for (;; seed += 1000000) {
    RandomPart part = built_part(seed, is_smooth, is_mixed);
    if (const HalfEdgeMesh mesh = part.mesh; is_closed(mesh) && !find_non_manifold(mesh).any()) return part;
  }
}

std::string difference(const RandomPart& part, const FitResult& result, double accuracy) {
  std::vector<BuiltFace> missing = part.faces;
  std::map<std::string, int> changes;
  for (const Feature& feature : result.features) {
    const double radius = feature.type == SurfaceType::torus ? feature.minor_radius : feature.radius;
    const auto match = std::ranges::find_if(missing, [&](const BuiltFace& face) {
      return face.type == feature.type && std::abs(face.radius - radius) < accuracy * result.diagonal;
    });
    if (match == missing.end())
      ++changes[fmt::format("extra {}", name_of(feature.type))];
    else
      missing.erase(match);
  }
  for (const BuiltFace& face : missing) ++changes[fmt::format("lost {}", name_of(face.type))];
  std::string text;
  for (const auto& [change, count] : changes) text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, change);
  return text;
}

Recovery recovery_of(const RandomPart& part, const FitResult& result, bool is_scan) {
  const Brep brep = to_brep(result.model);
  const ModelProjector projector(brep);
  const PointIndex scanned(part.mesh.points);
  double wide = 0, recovered = 0, radius_error = 0;
  for (const BuiltFace& face : part.faces) {
    const auto is_seen = [&](const Vec3& sample) {
      return scanned.nearest(sample).squared_distance < square(0.005 * result.diagonal);
    };
    if (is_scan && (face.width < 0.012 * result.diagonal ||
                    2 * std::ranges::count_if(face.samples, is_seen) < face.samples.size()))
      continue;
    std::map<int, std::size_t> votes;
    for (const Vec3& sample : face.samples)
      if (const auto [place, distance] = projector.closest(sample); distance < 2 * result.tolerance)
        ++votes[place.face];
    ++wide;
    for (const auto& [index, count] : votes) {
      const std::optional<ExactSurface>& exact = brep.faces[index].exact;
      if (10 * count < 7 * face.samples.size() || !exact || exact->type != face.type) continue;
      ++recovered;
      const double radius = face.type == SurfaceType::torus ? exact->minor_radius : exact->radius;
      if (face.radius > 0) radius_error = std::max(radius_error, std::abs(radius - face.radius) / result.diagonal);
    }
  }
  return {wide, recovered, radius_error};
}

std::string shortfall(const RandomPart& part, const FitResult& result) {
  const auto [wide, recovered, radius_error] = recovery_of(part, result, true);
  const std::size_t faces = result.model.faces.size();
  if (recovered < 0.9 * wide) return fmt::format("has {} of its {} wide faces", recovered, wide);
  if (2 * faces > 3 * part.faces.size()) return fmt::format("has {} faces", faces);
  return radius_error > 8e-4 ? fmt::format("has a radius that is {:.2g}% of the diagonal off", 100 * radius_error) : "";
}

}  // namespace nurbify
