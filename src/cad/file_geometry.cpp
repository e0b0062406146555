// Tolerances are measured, not left to a kernel's healing.
#include "cad/file_geometry.h"

#include <fmt/format.h>

#include "analytic/curves.h"
#include "brep/trim_loops.h"
#include "cad/edge_curve.h"
#include "core/parallel.h"
#include "spline/change_basis.h"

namespace nurbify {
namespace {

// As shares of the fit's tolerance: what trim edges are approximated to, and the most that any edge may need.
constexpr double edge_accuracy = 0.002, widest_gap = 0.02;
// An error is known only from samples.
constexpr double safety_factor = 2;

// Files hold one period of a tube, so that period must begin at the cut.
Surface clamped(const Brep::Face& face, const Brep& brep) {
  const Surface& surface = face.spline;
  if (!surface.u.periodic) return surface;
  double start = HUGE_VAL, cut = HUGE_VAL;
  for (const Brep::Coedge& coedge : face.loops[0]) {
    start = std::min(start, bounding_box(coedge.curve.points).min().x());
    if (brep.edges[coedge.edge].shared()) cut = std::min(cut, coedge.curve.points[0].x());
  }
  if (std::isfinite(cut)) start = cut;
  return change_basis(surface, restricted(surface.u, start, start + period_of(surface)), surface.v);
}

}  // namespace

double FileGeometry::widest_tolerance() const {
  return std::max(std::ranges::max(edge_tolerances), std::ranges::max(vertex_tolerances));
}

FileGeometry file_geometry(const Brep& brep, double tolerance, double finest, std::vector<Flaw>& flaws) {
  const std::vector<FaceSurface> surfaces = surfaces_of(brep);
  FileGeometry geometry{std::vector<EdgeCurve>(brep.edges.size())};
  std::vector<double> errors(brep.edges.size());
  const auto measure = [&](std::size_t i) {
    const Brep::Edge& edge = brep.edges[i];
    EdgeCurve& curve = geometry.curves[i];
    if (edge.pole)
      curve = {CurveType::line, brep.vertices[edge.from], Vec3::Zero()};
    else if (edge.curve)
      curve = *edge.curve;
    else
      curve = {.type = CurveType::spline,
               .spline = edge_curve(surfaces[edge.first.face], brep[edge.first].curve, edge_accuracy * tolerance)};
    for (const Brep::Use& use : {edge.first, edge.second})
      if (use.face >= 0) errors[i] = std::max(errors[i], edge_error(curve, surfaces[use.face], brep[use].curve));
  };
  parallel_for(errors.size(), measure, 4);

  geometry.vertex_tolerances.resize(brep.vertices.size());
  for (std::size_t i = 0; i < errors.size(); ++i) {
    const Brep::Edge& edge = brep.edges[i];
    double widest = errors[i];
    for (const auto& [vertex, t] :
         {std::pair(edge.from, brep.range_of(edge).start()), {edge.to, brep.range_of(edge).end()}}) {
      const double miss = (point_at(geometry.curves[i], t) - brep.vertices[vertex]).norm();
      double& own = geometry.vertex_tolerances[vertex];
      own = std::max({own, finest, safety_factor * (errors[i] + miss)});
      widest = std::max(widest, miss);
    }
    if (!(widest <= std::max(widest_gap * tolerance, finest))) {
      flaws.push_back({{edge.first.face},
                       fmt::format("the model has a gap of {:.3g} at an edge of face {}", widest, edge.first.face)});
      if (edge.shared()) flaws.back().faces.push_back(edge.second.face);
    }
    geometry.edge_tolerances.push_back(std::max(safety_factor * errors[i], finest));
  }
  for (const Brep::Face& face : brep.faces) geometry.splines.push_back(face.exact ? Surface() : clamped(face, brep));
  return geometry;
}

Curve2 file_trim(const Brep::Face& face, const Brep::Coedge& coedge, double v_scale) {
  Curve2 curve = coedge.curve;
  for (Vec2& point : curve.points)
    point = {face.exact && face.exact->hollow ? 2 * pi - point.x() : point.x(), v_scale * point.y()};
  return curve;
}

}  // namespace nurbify
