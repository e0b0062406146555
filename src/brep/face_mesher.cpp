// Delaunay refinement in the (u, v) plane, stretched to the surface's mean proportions. Each triangle is compared with
// the surface on a lattice finer than the knots; one that strays is split at its worst side, or at its centre.
#include "brep/face_mesher.h"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

#include <deque>
#include <optional>

#include "analytic/surfaces.h"

namespace nurbify {
namespace {

// The lattice may miss the very peak of the error, so its points are held to less than the tolerance.
constexpr double sampled_share = 0.75;
// A triangle this small, as a share of the face, lies on a break in the surface, and splitting would never end.
constexpr double smallest_side = 1e-7;

struct VertexInfo {
  int index = -1;
};

struct FaceInfo {
  bool reached = false, inside = false;
};

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using VertexBase = CGAL::Triangulation_vertex_base_with_info_2<VertexInfo, Kernel>;
using FaceBase =
    CGAL::Constrained_triangulation_face_base_2<Kernel, CGAL::Triangulation_face_base_with_info_2<FaceInfo, Kernel>>;
using Triangulation =
    CGAL::Constrained_Delaunay_triangulation_2<Kernel, CGAL::Triangulation_data_structure_2<VertexBase, FaceBase>,
                                               CGAL::Exact_predicates_tag>;
using VertexHandle = Triangulation::Vertex_handle;
using FaceHandle = Triangulation::Face_handle;
using Side = std::pair<VertexHandle, VertexHandle>;

class FaceMesher {
 public:
  FaceMesher(const FaceSurface& surface, FaceTriangles border, double tolerance)
      : surface_(surface), mesh_(std::move(border)), limit_(square(sampled_share * tolerance)) {
    const Box2 box = bounding_box(mesh_.uvs);
    Vec2 speed = Vec2::Zero();
    for (const double s : {0.2, 0.5, 0.8}) {
      for (const double t : {0.2, 0.5, 0.8}) {
        const Tangents at = surface.tangents(box.min() + box.sizes().cwiseProduct(Vec2(s, t)));
        speed += Vec2(at.du.norm(), at.dv.norm());
      }
    }
    stretch_ = speed.minCoeff() > 0 ? Vec2(speed / speed.cwiseProduct(box.sizes()).norm()) : Vec2::Ones();
  }

  FaceTriangles run(const std::vector<int>& polygon_ends) && {
    const std::vector<Side> sides = insert_polygons(polygon_ends);
    if (triangulation_.dimension() < 2) return std::move(mesh_);
    mark_inside();
    mesh_.tangled = !std::ranges::all_of(sides, [&](const Side& side) { return has_inside_on_left(side); });
    for (const FaceHandle face : triangulation_.finite_face_handles())
      if (face->info().inside) enqueue(face);
    for (; !queue_.empty(); queue_.pop_front())
      if (const auto [face, corners] = queue_.front(); corners == corners_of(face)) split_if_astray(face);
    for (const FaceHandle face : triangulation_.finite_face_handles())
      if (face->info().inside) mesh_.triangles.push_back(corners_of(face));
    return std::move(mesh_);
  }

 private:
  static Triangle corners_of(FaceHandle face) {
    return {face->vertex(0)->info().index, face->vertex(1)->info().index, face->vertex(2)->info().index};
  }

  // A flip reuses the face for another triangle, which is queued anew; its corners tell the stale entry.
  void enqueue(FaceHandle face) { queue_.emplace_back(face, corners_of(face)); }

  Triangulation::Point stretched(const Vec2& uv) const { return {uv.x() * stretch_.x(), uv.y() * stretch_.y()}; }

  void add_point(VertexHandle vertex, const Vec2& uv) {
    vertex->info().index = static_cast<int>(mesh_.uvs.size());
    mesh_.uvs.push_back(uv);
    mesh_.points.push_back(surface_.tangents(uv).point);
  }

  bool has_inside_on_left(const Side& side) const {
    FaceHandle face;
    int opposite = 0;
    return triangulation_.is_edge(side.first, side.second, face, opposite) &&
           face->info().inside == (face->vertex(Triangulation::ccw(opposite)) == side.first);
  }

  std::vector<Side> insert_polygons(const std::vector<int>& polygon_ends) {
    std::vector<VertexHandle> vertices;
    for (int i = 0; i < mesh_.uvs.size(); ++i) {
      vertices.push_back(
          triangulation_.insert(stretched(mesh_.uvs[i]), i > 0 ? vertices.back()->face() : FaceHandle()));
      vertices.back()->info().index = i;
    }
    std::vector<Side> sides;
    int start = 0;
    for (const int end : polygon_ends) {
      for (int i = start; i < end; ++i)
        if (const VertexHandle next = vertices[i + 1 < end ? i + 1 : start]; next != vertices[i])
          sides.emplace_back(vertices[i], next);
      start = end;
    }
    for (const auto& [from, to] : sides) triangulation_.insert_constraint(from, to);
    // Polygons cross where two loops are closer than their chords are exact.
    for (const VertexHandle vertex : triangulation_.finite_vertex_handles())
      if (vertex->info().index < 0)
        add_point(vertex, Vec2(vertex->point().x(), vertex->point().y()).cwiseQuotient(stretch_));
    return sides;
  }

  void mark_inside() {
    std::vector<FaceHandle> pending{triangulation_.infinite_face()};
    pending[0]->info().reached = true;
    while (!pending.empty()) {
      const FaceHandle face = pending.back();
      pending.pop_back();
      for (int side = 0; side < 3; ++side) {
        const FaceHandle next = face->neighbor(side);
        if (next->info().reached) continue;
        next->info() = {true, face->info().inside != face->is_constrained(side)};
        pending.push_back(next);
      }
    }
  }

  std::optional<Vec2> split_point(FaceHandle face) const {
    const Triangle corners = corners_of(face);
    const auto uv = [&](int k) -> const Vec2& { return mesh_.uvs[corners[k % 3]]; };
    const auto point = [&](int k) -> const Vec3& { return mesh_.points[corners[k % 3]]; };
    const auto error = [&](int k, double s, double t) {
      const Vec3 flat = point(k) + s * (point(k + 1) - point(k)) + t * (point(k + 2) - point(k));
      if (surface_.exact()) return square(distance_to(*surface_.exact(), flat));
      return (surface_.tangents(uv(k) + s * (uv(k + 1) - uv(k)) + t * (uv(k + 2) - uv(k))).point - flat).squaredNorm();
    };
    double worst = limit_, longest = 0;
    int most_steps = surface_.exact() && is_angle(*surface_.exact(), 1) ? 3 : 0;  // a dome rises most in the middle
    std::optional<Vec2> split;
    for (int k = 0; k < 3; ++k) {  // side k is opposite corner k
      const int steps = surface_.sampling_steps(uv(k + 1), uv(k + 2));
      most_steps = std::max(most_steps, steps);
      longest = std::max(longest, (uv(k + 1) - uv(k + 2)).cwiseProduct(stretch_).squaredNorm());
      if (!face->is_constrained(k) && surface_.turn_between(uv(k + 1), uv(k + 2)) > 2 * widest_chord)
        return (uv(k + 1) + uv(k + 2)) / 2;
      for (int i = 1; i < steps && !face->is_constrained(k); ++i) {
        const double found = error(k + 1, static_cast<double>(i) / steps, 0);
        if (found > worst) std::tie(worst, split) = std::pair(found, Vec2((uv(k + 1) + uv(k + 2)) / 2));
      }
    }
    for (int i = 1; i < most_steps && !split; ++i)
      for (int j = 1; i + j < most_steps && !split; ++j)
        if (error(0, static_cast<double>(i) / most_steps, static_cast<double>(j) / most_steps) > limit_)
          split = (uv(0) + uv(1) + uv(2)) / 3;
    return longest > square(smallest_side) ? split : std::nullopt;
  }

  void split_if_astray(FaceHandle face) {
    const std::optional<Vec2> uv = split_point(face);
    if (!uv) return;
    // Rounding can put the middle of a sliver on or beyond the border.
    Triangulation::Locate_type type{};
    int side = 0;
    const Triangulation::Point point = stretched(*uv);
    const FaceHandle holder = triangulation_.locate(point, type, side, face);
    const bool on_border = type == Triangulation::EDGE && holder->is_constrained(side);
    if (!holder->info().inside || type == Triangulation::VERTEX || on_border) return;
    const VertexHandle vertex = triangulation_.insert(point, type, holder, side);
    add_point(vertex, *uv);
    auto around = triangulation_.incident_faces(vertex);
    const auto first = around;
    do {
      around->info().inside = true;
      enqueue(around);
    } while (++around != first);
  }

  const FaceSurface& surface_;
  FaceTriangles mesh_;
  double limit_;  ///< of the squared error
  Vec2 stretch_;
  Triangulation triangulation_;
  std::deque<std::pair<FaceHandle, Triangle>> queue_;
};

}  // namespace

FaceTriangles mesh_face(const FaceSurface& surface, FaceTriangles border, const std::vector<int>& polygon_ends,
                        double tolerance) {
  return FaceMesher(surface, std::move(border), tolerance).run(polygon_ends);
}

}  // namespace nurbify
