#include "support/drawn.h"

#include <map>

#include "brep/assembly/assemble.h"
#include "core/geometry.h"

namespace nurbify::drawn {
namespace {

Model assembled(const Wireframe& frame) {
  Assembly assembly = assemble(frame, 1e-6);
  if (!assembly.failed.empty()) throw ModelError("a drawn face is not enclosed");
  return std::move(assembly.model);
}

// Each face is its corners, anticlockwise from outside, of which the first three are not on a line.
Wireframe polyhedron(const std::vector<Vec3>& vertices, const std::vector<std::vector<int>>& faces) {
  Wireframe frame{.vertices = vertices};
  std::map<std::pair<int, int>, int> edges;
  for (const std::vector<int>& corners : faces) {
    const int face = static_cast<int>(frame.faces.size());
    const Vec3& origin = vertices[corners[0]];
    frame.faces.push_back(
        {.origin = origin, .axis = (vertices[corners[1]] - origin).cross(vertices[corners[2]] - origin).normalized()});
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int from = corners[i], to = corners[(i + 1) % corners.size()];
      const Vec3 step = vertices[to] - vertices[from];
      if (const auto [known, fresh] = edges.try_emplace(std::minmax(from, to), frame.edges.size()); fresh)
        frame.edges.push_back({{CurveType::line, vertices[from], step.normalized()}, 0, step.norm(), from, to, face});
      else
        frame.edges[known->second].right = face;
    }
  }
  return frame;
}

const std::vector<Vec3> block_corners{{0, 0, 0},  {40, 0, 0},  {40, 30, 0},  {0, 30, 0},
                                      {0, 0, 20}, {40, 0, 20}, {40, 30, 20}, {0, 30, 20}};

// Anticlockwise about z.
Wireframe::Edge circle(const Vec3& centre, double radius, int left, int right) {
  return {{CurveType::circle, centre, radius * Vec3::UnitX(), radius * Vec3::UnitY()}, 0, 2 * pi, -1, -1, left, right};
}

}  // namespace

Model drilled_block() {
  Wireframe frame =
      polyhedron(block_corners, {{3, 2, 1, 0}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}});
  frame.faces.push_back({.type = SurfaceType::cylinder, .origin = {12, 14, 0}, .radius = 5, .hollow = true});
  frame.edges.push_back(circle({12, 14, 0}, 5, 0, 6));
  frame.edges.push_back(circle({12, 14, 20}, 5, 6, 1));
  return assembled(frame);
}

Model cone() {
  return assembled({.faces = {{.type = SurfaceType::cone, .radius = 10, .half_angle = std::atan(10.0 / 24)}, {}},
                    .edges = {circle(Vec3::Zero(), 10, 1, 0)}});
}

Model sphere(double radius) { return assembled({{{.type = SurfaceType::sphere, .radius = radius}}}); }

Model torus(double radius, double minor_radius) {
  return assembled(
      {{{.type = SurfaceType::torus, .axis = {0.6, 0, 0.8}, .radius = radius, .minor_radius = minor_radius}}});
}

Model block_with_t_junctions() {
  std::vector<Vec3> corners = block_corners;
  corners.insert(corners.end(), {{15, 0, 20}, {15, 30, 20}});
  return assembled(polyhedron(
      corners,
      {{3, 2, 1, 0}, {4, 8, 9, 7}, {8, 5, 6, 9}, {0, 1, 5, 8, 4}, {1, 2, 6, 5}, {2, 3, 7, 9, 6}, {3, 0, 4, 7}}));
}

}  // namespace nurbify::drawn
