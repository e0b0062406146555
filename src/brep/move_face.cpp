#include "brep/move_face.h"

#include "analytic/surfaces.h"
#include "brep/trim_loops.h"

namespace nurbify {
namespace {

void scale_knots(Knots& knots, double scale) {
  for (double& knot : knots.values) knot *= scale;
}

// The similarity that takes three well-spread points of `from` to those of `to`.
Similarity similarity_between(const std::vector<Vec3>& from, const std::vector<Vec3>& to) {
  const auto index_of_most = [&](const auto& measure) {
    return std::ranges::max_element(from, {}, measure) - from.begin();
  };
  const auto far = index_of_most([&](const Vec3& point) { return (point - from[0]).norm(); });
  const auto aside =
      index_of_most([&](const Vec3& point) { return (point - from[0]).cross(from[far] - from[0]).norm(); });
  const auto frame = [&](const std::vector<Vec3>& points) {
    Eigen::Matrix3d axes;
    axes.col(0) = (points[far] - points[0]).normalized();
    axes.col(1) = axes.col(0).cross(points[aside] - points[0]).normalized();
    axes.col(2) = axes.col(0).cross(axes.col(1));
    return axes;
  };
  Similarity motion{.scale = (to[far] - to[0]).norm() / (from[far] - from[0]).norm(),
                    .turn = frame(to) * frame(from).transpose()};
  motion.shift = to[0] - motion.scale * (motion.turn * from[0]);
  return motion;
}

bool same_points(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
  const double reach = 1e-9 * bounding_box(b).diagonal().norm() + 1e-14 * b[0].norm();
  return std::ranges::equal(a, b, [&](const Vec3& p, const Vec3& q) { return (p - q).norm() <= reach; });
}

}  // namespace

bool has_edges(const Face& face) {
  return !face.loops.empty() && !face.surface.u.periodic &&
         std::ranges::equal(face.loops, face.edges,
                            [](const auto& curves, const auto& uses) { return curves.size() == uses.size(); });
}

void move_face(Face& face, const Similarity& motion) {
  const auto move = [&](Vec3& point) { point = motion.scale * (motion.turn * point) + motion.shift; };
  for (Vec3& point : face.surface.points) move(point);
  if (face.exact) {
    ExactSurface& exact = *face.exact;
    move(exact.origin);
    exact.axis = motion.turn * exact.axis;
    exact.reference = motion.turn * exact.reference;
    exact.radius *= motion.scale;
    exact.minor_radius *= motion.scale;
    for (const int direction : {0, 1}) {
      if (is_angle(exact, direction)) continue;
      scale_knots(direction == 0 ? face.surface.u : face.surface.v, motion.scale);
      for (TrimLoop& loop : face.loops)
        for (Curve2& curve : loop)
          for (Vec2& point : curve.points) point[direction] *= motion.scale;
    }
  }
  for (std::size_t loop = 0; loop < face.edges.size() && has_edges(face); ++loop) {
    for (std::size_t i = 0; i < face.edges[loop].size(); ++i) {
      std::optional<EdgeCurve>& curve = face.edges[loop][i].curve;
      if (!curve) continue;
      const bool is_line = curve->type == CurveType::line;
      move(curve->origin);
      for (Vec3* axis : {&curve->x, &curve->y}) *axis = (is_line ? 1 : motion.scale) * (motion.turn * *axis);
      for (Vec3& point : curve->spline.points) move(point);
      if (is_line) scale_knots(face.loops[loop][i].knots, motion.scale);
    }
  }
}

Face following_control_points(Face face) {
  if (!face.exact) return face;
  if (has_edges(face) && face.surface.weights.empty()) {
    std::vector<Vec3> drawn = spline_of(*face.exact, domain_of(face.surface)).points;
    if (same_points(drawn, face.surface.points)) return face;
    if (drawn.size() == face.surface.points.size()) {
      const Similarity motion = similarity_between(drawn, face.surface.points);
      Face moved = face;
      moved.surface.points = std::move(drawn);
      move_face(moved, motion);
      if (motion.scale > 0 && same_points(moved.surface.points, face.surface.points)) return moved;
    }
  }
  face.exact.reset();
  for (std::vector<EdgeUse>& loop : face.edges)
    for (EdgeUse& use : loop) use.curve.reset();
  return face;
}

void append_model(Model& model, Model more) {
  const int first_face = static_cast<int>(model.faces.size());
  int first_edge = 0;
  for (const Face& face : model.faces)
    for (const std::vector<EdgeUse>& loop : face.edges)
      for (const EdgeUse& use : loop) first_edge = std::max(first_edge, use.edge + 1);
  for (Face& face : more.faces) {
    for (std::vector<EdgeUse>& loop : face.edges)
      for (EdgeUse& use : loop) use.edge += use.edge < 0 ? 0 : first_edge;
    model.faces.push_back(std::move(face));
  }
  for (Seam seam : more.seams) {
    seam.a.face += first_face;
    seam.b.face += first_face;
    model.seams.push_back(seam);
  }
}

}  // namespace nurbify
