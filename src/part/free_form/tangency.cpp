#include "part/free_form/tangency.h"

#include "analytic/curves.h"
#include "core/statistics.h"

namespace nurbify {
namespace {

// Normals that the fits leave closer than this were meant to be equal. Up to twice as far, the join fades into an edge.
constexpr double widest_smooth_bend = radians(6);
// The mesh shows no edge at a cut. But two fits can part there by far more, where it crosses a tight bend.
constexpr double widest_bend_at_cut = radians(25);
constexpr double corner_reach_in_tolerances = 8;

double bend_at(const Wireframe& frame, const Wireframe::Edge& edge, const Vec3& point) {
  return angle_between(offset_from(frame, edge.left, point).normal, offset_from(frame, edge.right, point).normal);
}

// A face of a scan runs on into the fillet beside it while it keeps the tolerance, and by then the fillet has turned.
double bend_of_overrun(const Wireframe& frame, const Wireframe::Edge& edge, const LabelledMesh& labelled) {
  constexpr int steps = 8;
  constexpr double widest = radians(15);  // a scan shows a wider bend as an edge
  std::vector<double> curvatures;
  for (int i = 0; i < steps; ++i) {
    const double t = std::lerp(edge.start, edge.end, (i + 0.5) / steps);
    const Vec3 point = point_at(edge.curve, t);
    const auto turn_into = [&](int face, double side) {
      const Vec3 normal = offset_from(frame, face, point).normal;
      const Vec3 inward = side * normal.cross(tangent_at(edge.curve, t)).normalized();
      return (offset_from(frame, face, point + labelled.blur * inward).normal - normal).dot(inward);
    };
    curvatures.push_back(std::abs(turn_into(edge.left, 1) - turn_into(edge.right, -1)) / labelled.blur);
  }
  return std::min(widest, std::sqrt(2 * labelled.tolerance * median(std::move(curvatures))));
}

Join join_with(const std::vector<double>& bends, double smooth_up_to) {
  if (median(bends) < smooth_up_to) return std::ranges::max(bends) < 2 * smooth_up_to ? Join::smooth : Join::fading;
  return std::ranges::min(bends) < smooth_up_to / 2 ? Join::fading : Join::sharp;
}

}  // namespace

Freedom freedom_of(const Wireframe& frame, int face) {
  const SplineFace* spline = frame.spline_of(face);
  return !spline ? Freedom::exact : spline->sweep ? Freedom::swept : Freedom::bicubic;
}

std::vector<double> bends_along(const Wireframe& frame, const Wireframe::Edge& edge) {
  constexpr int steps = 16;
  std::vector<double> bends;
  for (int i = 0; i <= steps; ++i) bends.push_back(bend_at(frame, edge, edge.point(1.0 * i / steps)));
  return bends;
}

Tangency::Tangency(const Wireframe& frame, const LabelledMesh& labelled, const std::vector<Course>& courses)
    : frame_(frame), corner_reach_(corner_reach_in_tolerances * labelled.fine_tolerance()), joins_(frame.edges.size()) {
  for (std::size_t i = 0; i < joins_.size(); ++i) {
    const Wireframe::Edge& edge = frame.edges[i];
    if (edge.right < 0 || labelled.is_patch(edge.left) || labelled.is_patch(edge.right) ||
        (!frame.splines[edge.left] && !frame.splines[edge.right]))
      continue;
    double limit = courses[i] == Course::cut ? widest_bend_at_cut : widest_smooth_bend;
    if (labelled.blur > 0) limit = std::max(limit, bend_of_overrun(frame, edge, labelled));
    joins_[i] = {join_with(bends_along(frame, edge), limit), limit};
  }
  find_fans();
}

void Tangency::find_fans() {
  std::vector<std::vector<std::set<int>>> fans_at(frame_.vertices.size());
  for (int i = 0; i < joins_.size(); ++i) {
    const Wireframe::Edge& edge = frame_.edges[i];
    for (const int vertex : {edge.from, edge.to}) {
      if (vertex < 0 || smoothness_at(i, frame_.vertices[vertex]) < 1) continue;
      std::set fan{edge.left, edge.right};
      for (std::set<int>& other : fans_at[vertex])
        if (other.contains(edge.left) || other.contains(edge.right)) fan.merge(std::exchange(other, {}));
      fans_at[vertex].push_back(std::move(fan));
    }
  }
  for (int vertex = 0; vertex < fans_at.size(); ++vertex)
    for (std::set<int>& faces : fans_at[vertex])
      if (!faces.empty()) fans_.push_back({vertex, std::move(faces)});
}

std::vector<std::vector<FaceCorner>> Tangency::agree_at_corners() {
  const auto freedom = [&](int face) { return freedom_of(frame_, face); };
  std::vector<std::vector<FaceCorner>> corners(frame_.faces.size());
  for (const auto& [vertex, faces] : fans_) {
    const Vec3& point = frame_.vertices[vertex];
    const Freedom least = freedom(std::ranges::min(faces, {}, freedom));
    Vec3 normal = Vec3::Zero();
    for (const int face : faces)
      if (freedom(face) == least) normal += offset_from(frame_, face, point).normal;
    normal.normalize();
    for (const int face : faces) corners[face].push_back({point, corner_normals_[{vertex, face}] = normal});
  }
  return corners;
}

void Tangency::yield_to_edges() {
  constexpr double harmless_slant = 2 * smooth_join_angle;  // which the gap that is allowed takes up
  for (const Wireframe::Edge& edge : frame_.edges) {
    for (const auto& [vertex, t] : {std::pair(edge.from, edge.start), {edge.to, edge.end}}) {
      for (const int face : {edge.left, edge.right}) {
        const auto corner = corner_normals_.find({vertex, face});
        if (corner == corner_normals_.end()) continue;
        const Vec3 tangent = tangent_at(edge.curve, t).normalized();
        const double slant = corner->second.dot(tangent),
                     excess = std::clamp(std::abs(slant) - harmless_slant, 0.0, widest_smooth_bend);
        corner->second = (corner->second - std::copysign(excess, slant) * tangent).normalized();
      }
    }
  }
}

// How far the faces are to be turned toward each other, from 0 to 1.
double Tangency::smoothness_at(int edge, const Vec3& point) const {
  const auto [kind, smooth_up_to] = joins_[edge];
  if (kind != Join::fading) return kind == Join::smooth;
  return std::clamp(2 - bend_at(frame_, frame_.edges[edge], point) / smooth_up_to, 0.0, 1.0);
}

std::optional<Vec3> Tangency::normal_at(int edge, int face, const Vec3& point) const {
  const int other = frame_.edges[edge].beyond(face);
  const Freedom own_freedom = freedom_of(frame_, face), other_freedom = freedom_of(frame_, other);
  const double share = other_freedom > own_freedom ? 0 : smoothness_at(edge, point);
  if (share == 0) return std::nullopt;
  const Vec3 own = offset_from(frame_, face, point).normal, beyond = offset_from(frame_, other, point).normal;
  return (own + (other_freedom == own_freedom ? share / 2 : share) * (beyond - own)).normalized();
}

// A face has one normal at a corner, so near it each rail gives way to that. No knots would let it serve two.
Rail Tangency::rail_of(int edge, int face) const {
  struct Turn {
    Vec3 corner, change;
  };
  const Wireframe::Edge& own = frame_.edges[edge];
  const auto point = [&own](double t) { return own.point(t); };
  std::array<Turn, 2> turns{{{point(0), Vec3::Zero()}, {point(1), Vec3::Zero()}}};
  for (const int end : {0, 1})
    if (const auto agreed = corner_normals_.find({end == 0 ? own.from : own.to, face}); agreed != corner_normals_.end())
      turns[end].change = agreed->second - normal_at(edge, face, turns[end].corner).value_or(agreed->second);
  const auto normal = [this, point, turns, edge, face](double t) {
    std::optional<Vec3> wanted = normal_at(edge, face, point(t));
    if (!wanted) return wanted;
    for (const int end : {0, 1}) {
      const double away = std::max(std::abs(t - end), (point(t) - turns[end].corner).norm() / corner_reach_);
      *wanted += square(std::max(0.0, 1 - away)) * turns[end].change;
    }
    return std::optional(wanted->normalized());
  };
  return {point, normal, own.curve.spline.knots.values};
}

}  // namespace nurbify
