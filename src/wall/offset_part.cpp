// The offset of a plane, cylinder, cone, sphere or torus is another. A mesh of the part is moved onto those, and its
// edges and corners are drawn as for any labelled mesh. A fillet that is tighter than the wall goes to the faces that
// it joins, which then meet in a sharp edge.
#include "wall/offset_part.h"

#include <set>

#include "analytic/intersect.h"
#include "analytic/surfaces.h"
#include "brep/tessellate.h"
#include "core/disjoint_sets.h"
#include "part/part.h"

namespace nurbify {
namespace {

constexpr double offset_gap_share = 0.01;  // of the tolerance
constexpr int vanished = -1;

std::optional<ExactSurface> offset_surface(ExactSurface surface, double distance, double least_radius) {
  const double growth = surface.hollow ? -distance : distance;
  if (is_plane(surface)) {
    surface.origin += distance * surface.axis;
  } else if (surface.type == SurfaceType::cone) {
    const double radius = surface.radius + growth / std::cos(surface.half_angle);
    surface.radius = std::abs(radius);
    surface.origin += (surface.radius - radius) / std::tan(surface.half_angle) * surface.axis;
  } else if (((surface.type == SurfaceType::torus ? surface.minor_radius : surface.radius) += growth) < least_radius) {
    return std::nullopt;
  }
  return surface;
}

// Faces that wind round a surface more than once have been cut into several.
std::vector<int> whole_faces(const Brep& brep, double gap) {
  DisjointSets same(static_cast<int>(brep.faces.size()));
  for (const Brep::Edge& edge : brep.edges) {
    if (!edge.shared() || edge.crease) continue;
    const Brep::Face &a = brep.faces[edge.first.face], &b = brep.faces[edge.second.face];
    if (a.exact->type == b.exact->type && (a.exact->origin - b.exact->origin).norm() < gap &&
        (a.exact->axis - b.exact->axis).norm() < gap && std::abs(a.exact->radius - b.exact->radius) < gap)
      same.join(edge.first.face, edge.second.face);
  }
  return same.labels().of_item;
}

// Breadth first from the faces that are left: across smooth edges as far as those lead, and then across any.
void hand_on_vanished(const Brep& brep, const Tessellation& tessellation, const HalfEdgeMesh& mesh,
                      std::vector<int>& labels) {
  std::set<std::pair<int, int>> sharp;
  for (const Brep::Edge& edge : brep.edges)
    if (edge.crease) sharp.insert(std::minmax(edge.first.face, edge.second.face));
  for (const bool may_cross_creases : {false, true}) {
    std::vector<int> queue;
    for (int t = 0; t < labels.size(); ++t)
      if (labels[t] != vanished) queue.push_back(t);
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (int t = queue[next], h = 3 * t; h < 3 * t + 3; ++h) {
        const int other = mesh.twins[h] / 3;
        if (mesh.twins[h] < 0 || labels[other] != vanished) continue;
        if (!may_cross_creases && sharp.contains(std::minmax(tessellation.faces[t], tessellation.faces[other])))
          continue;
        labels[other] = labels[t];
        queue.push_back(other);
      }
    }
  }
}

// Onto all the surfaces round each vertex.
void move_vertices(LabelledMesh& labelled) {
  for (int vertex = 0; vertex < labelled.mesh.points.size(); ++vertex) {
    std::set<int> regions;
    for (const int h : labelled.mesh.leaving(vertex)) regions.insert(labelled.regions.of_triangle[h / 3]);
    Vec3& point = labelled.mesh.points[vertex];
    std::vector<const ExactSurface*> surfaces;
    JointStep joint(1e-3);
    for (const int region : regions) {
      const auto [distance, normal] =
          offset_from(*surfaces.emplace_back(&labelled.regions.list[region].surface), point);
      joint.toward_surface(distance, normal);
    }
    point = common_point(surfaces, point + joint.move());
    for (const int region : regions) labelled.regions.list[region].support.push_back(point);
  }
}

}  // namespace

Outcome<Model> offset_part(const Model& part, double thickness, double tolerance) {
  const Brep brep = to_brep(part);
  if (!std::ranges::all_of(brep.shells, &Brep::Shell::closed)) return Failure{"the part is open"};
  if (!std::ranges::all_of(brep.faces, [](const Brep::Face& face) { return face.exact.has_value(); }))
    return Failure{"some of the part's faces are free-form"};
  const double gap = offset_gap_share * std::min(tolerance, usual_tolerance);
  const Tessellation tessellation = tessellate_with_places(brep, 20 * gap);
  LabelledMesh labelled{.mesh = tessellation.mesh, .noise = gap / 10, .tolerance = tolerance, .widest_gap = gap};

  const std::vector<int> whole_of_face = whole_faces(brep, gap);
  std::vector<int> region_of_whole;
  for (int face = 0; face < brep.faces.size(); ++face) {
    if (whole_of_face[face] < region_of_whole.size()) continue;
    const std::optional<ExactSurface> surface = offset_surface(*brep.faces[face].exact, thickness, tolerance);
    region_of_whole.push_back(surface ? static_cast<int>(labelled.regions.list.size()) : vanished);
    if (surface) labelled.regions.list.push_back({.surface = *surface, .noise = labelled.noise});
  }
  if (labelled.regions.list.empty()) return Failure{"the wall is thicker than the part's radius"};
  std::vector<int>& labels = labelled.regions.of_triangle;
  for (const int face : tessellation.faces) labels.push_back(region_of_whole[whole_of_face[face]]);
  hand_on_vanished(brep, tessellation, labelled.mesh, labels);
  if (std::ranges::count(labels, vanished) > 0) return Failure{"the wall is thicker than the part's radius"};
  move_vertices(labelled);
  for (std::size_t t = 0; t < labels.size(); ++t)
    labelled.regions.list[labels[t]].area += area_vector(labelled.mesh, labelled.mesh.triangles[t]).norm();

  Part offset = build_part(labelled);
  if (!offset.flaws.empty()) return Failure{"the part's faces do not join once they are offset"};
  return std::move(offset.model);
}

}  // namespace nurbify
