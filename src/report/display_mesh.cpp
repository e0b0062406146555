// A tessellation by chord error leaves flat parts bare, so its triangles are bisected at their longest side until all
// sides are short (Rivara, 1984). Whether a side is split depends on its length alone, so neighbours always agree.
#include "report/display_mesh.h"

#include <map>
#include <unordered_map>

#include "brep/face_surface.h"
#include "brep/measures.h"
#include "brep/tessellate.h"
#include "core/parallel.h"
#include "mesh/mesh.h"

namespace nurbify {
namespace {

constexpr double chord_error_share = 4e-4;  // of the model's diagonal
constexpr double area_per_vertex = 0.3;     // after bisection, in squares of the longest side
constexpr int deepest = 40;

class Bisection {
 public:
  Bisection(const std::vector<FaceSurface>& surfaces, double spacing) : surfaces_(surfaces) { mesh_.spacing = spacing; }

  DisplayMesh run(const Tessellation& coarse) && {
    std::map<std::tuple<int, double, double>, int> known;
    for (std::size_t t = 0; t < coarse.faces.size(); ++t) {
      Triangle triangle;
      for (int k = 0; k < 3; ++k) {
        const Place place{coarse.faces[t], coarse.uvs[t][k]};
        const auto [entry, fresh] = known.try_emplace({place.face, place.uv.x(), place.uv.y()});
        if (fresh) entry->second = add_vertex(place);
        triangle[k] = entry->second;
      }
      split(triangle, 0);
    }
    return std::move(mesh_);
  }

 private:
  int add_vertex(const Place& place) {
    mesh_.vertices.push_back({place, surfaces_[place.face].tangents(place.uv).point, Vec3::Zero()});
    return static_cast<int>(mesh_.vertices.size()) - 1;
  }

  int middle_of(int a, int b) {
    const auto [entry, fresh] = middles_.try_emplace(std::int64_t{std::min(a, b)} << 32 | std::max(a, b));
    const Place &from = mesh_.vertices[a].place, &to = mesh_.vertices[b].place;
    if (fresh) entry->second = add_vertex({from.face, (from.uv + to.uv) / 2});
    return entry->second;
  }

  void split(const Triangle& triangle, int depth) {
    const auto length = [&](int k) {
      return (mesh_.vertices[triangle[k]].point - mesh_.vertices[triangle[(k + 1) % 3]].point).norm();
    };
    const int side = std::max({0, 1, 2}, [&](int a, int b) { return length(a) < length(b); });
    if (length(side) <= mesh_.spacing || depth == deepest) return mesh_.triangles.push_back(triangle);
    const int a = triangle[side], b = triangle[(side + 1) % 3], c = triangle[(side + 2) % 3], middle = middle_of(a, b);
    split({a, middle, c}, depth + 1);
    split({middle, b, c}, depth + 1);
  }

  const std::vector<FaceSurface>& surfaces_;
  std::unordered_map<std::int64_t, int> middles_;
  DisplayMesh mesh_;
};

// From the two fundamental forms, a hair inside the domain, whose side may have shrunk to a pole.
void add_shape(const Surface& surface, DisplayMesh::Vertex& vertex) {
  const Vec2 middle((surface.u.start() + surface.u.end()) / 2, (surface.v.start() + surface.v.end()) / 2);
  const Vec2 uv = vertex.place.uv + 1e-3 * (middle - vertex.place.uv);
  const Vec3 du = evaluate(surface, uv, 1, 0), dv = evaluate(surface, uv, 0, 1);
  const double determinant = du.cross(dv).squaredNorm();
  if (determinant == 0) return;
  vertex.normal = du.cross(dv).normalized();
  const auto bend = [&](int order_u, int order_v) {
    return -vertex.normal.dot(evaluate(surface, uv, order_u, order_v));
  };
  const double uu = bend(2, 0), mixed = bend(1, 1), vv = bend(0, 2);
  vertex.mean_curvature = (uu * dv.squaredNorm() - 2 * mixed * du.dot(dv) + vv * du.squaredNorm()) / (2 * determinant);
  vertex.gaussian_curvature = (uu * vv - mixed * mixed) / determinant;
}

void add_edges(const Brep& brep, const Tessellation& coarse, const std::vector<FaceSurface>& surfaces,
               DisplayMesh& mesh) {
  for (std::size_t i = 0; i < brep.edges.size(); ++i) {
    const Brep::Edge& edge = brep.edges[i];
    if (edge.pole || (edge.curve && edge.first.face == edge.second.face)) continue;  // no drawing shows a bore's cut
    std::vector<Vec3>& lines = !edge.shared() ? mesh.borders : edge.crease ? mesh.creases : mesh.seams;
    const std::vector<Tessellation::EdgePoint>& along = coarse.edge_points[i];
    for (std::size_t k = 1; k < along.size(); ++k) {
      const double length = (coarse.mesh.points[along[k].vertex] - coarse.mesh.points[along[k - 1].vertex]).norm();
      const int steps = 1 + static_cast<int>(length / mesh.spacing);
      for (int step = 0; step < steps; ++step) {
        for (const double end : {step, step + 1}) {
          const Vec2 uv = evaluate(brep[edge.first].curve, std::lerp(along[k - 1].t, along[k].t, end / steps));
          lines.push_back(surfaces[edge.first.face].tangents(uv).point);
          if (!edge.shared()) mesh.borders_in_chart.push_back(uv);
        }
      }
    }
  }
}

}  // namespace

DisplayMesh display_mesh(const Brep& brep, std::size_t vertices) {
  const double size = approximate_bounds(brep).diagonal().norm();
  const Tessellation coarse = tessellate_with_places(brep, chord_error_share * size);
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);

  const auto wanted = static_cast<double>(vertices);
  double spacing = std::max(1e-4 * size, std::sqrt(surface_area(coarse.mesh) / (area_per_vertex * wanted)));
  DisplayMesh mesh = Bisection(surfaces, spacing).run(coarse);
  // Slivers, and triangles that were small already, make more vertices than the area says.
  for (int attempt = 0; attempt < 4 && mesh.vertices.size() > 1.25 * wanted; ++attempt) {
    spacing *= 1.1 * std::sqrt(static_cast<double>(mesh.vertices.size()) / wanted);
    mesh = Bisection(surfaces, spacing).run(coarse);
  }
  parallel_for(mesh.vertices.size(),
               [&](std::size_t i) { add_shape(brep.faces[mesh.vertices[i].place.face].spline, mesh.vertices[i]); });
  add_edges(brep, coarse, surfaces, mesh);
  return mesh;
}

}  // namespace nurbify
