// The exact NURBS form of a cylinder or a sphere has other parameters than the original, so its trim curves would have
// to be projected anew. A spline that follows the surface at its own parameters keeps them, and does as well for
// offsets, sweeps and high degrees, which have no exact form here.
#include "cad/read_face.h"

#include <BRepAdaptor_Curve2d.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <Geom_BSplineSurface.hxx>
#include <TColStd_Array1OfReal.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <algorithm>

#include "brep/trim_loops.h"
#include "cad/kernel.h"
#include "cad/piecewise.h"
#include "spline/change_basis.h"
#include "spline/control_net.h"

namespace nurbify {
namespace {

// All are shares of the face's size, in space or in (u, v).
constexpr double accuracy = 1e-9;
constexpr double widest_snap = 1e-4;  // a wider gap in a loop, such as an edge left out at a pole, is bridged
constexpr double least_area = 1e-12;

// The kernel's own list may stray outside the range, or hold nearly the same value twice.
template <class Fill>
std::vector<double> breaks_between(double start, double end, int intervals, const Fill& fill) {
  TColStd_Array1OfReal found(1, std::max(intervals, 1) + 1);
  found.Init(start);
  if (intervals > 1) fill(found);
  const double least_step = accuracy * (end - start);
  std::vector<double> breaks{start};
  for (const double t : found)
    if (t > breaks.back() + least_step && t < end - least_step) breaks.push_back(t);
  breaks.push_back(end);
  return breaks;
}

Box2 range_of(const BRepAdaptor_Surface& surface) {
  return {Vec2(surface.FirstUParameter(), surface.FirstVParameter()),
          Vec2(surface.LastUParameter(), surface.LastVParameter())};
}

// Nothing if the face runs outside the spline's domain, as it may on a periodic one.
std::optional<Surface> copy_spline(const BRepAdaptor_Surface& adaptor) {
  if (adaptor.GetType() != GeomAbs_BSplineSurface) return std::nullopt;
  const auto spline = Handle(Geom_BSplineSurface)::DownCast(adaptor.BSpline()->Copy());
  if (std::max(spline->UDegree(), spline->VDegree()) > max_degree) return std::nullopt;
  Box2 domain;
  spline->Bounds(domain.min().x(), domain.max().x(), domain.min().y(), domain.max().y());
  const Vec2 margin = 1e-7 * domain.sizes();
  if (!Box2(domain.min() - margin, domain.max() + margin).contains(range_of(adaptor))) return std::nullopt;
  spline->SetUNotPeriodic();
  spline->SetVNotPeriodic();
  const auto clamped = [](int degree, const TColStd_Array1OfInteger& multiplicities) {
    return std::min(multiplicities.First(), multiplicities.Last()) > degree;
  };
  if (!clamped(spline->UDegree(), spline->UMultiplicities()) || !clamped(spline->VDegree(), spline->VMultiplicities()))
    spline->Segment(domain.min().x(), domain.max().x(), domain.min().y(), domain.max().y());

  Surface surface{{spline->UDegree(), {spline->UKnotSequence().begin(), spline->UKnotSequence().end()}},
                  {spline->VDegree(), {spline->VKnotSequence().begin(), spline->VKnotSequence().end()}}};
  for (int i = 1; i <= spline->NbUPoles(); ++i) {
    for (int j = 1; j <= spline->NbVPoles(); ++j) {
      surface.points.push_back(from_kernel(spline->Pole(i, j)));
      if (spline->IsURational() || spline->IsVRational()) surface.weights.push_back(spline->Weight(i, j));
    }
  }
  return surface;
}

Surface follow(const BRepAdaptor_Surface& adaptor) {
  const auto point_at = [&](double u, double v) { return from_kernel(adaptor.Value(u, v)); };
  const Box2 range = range_of(adaptor);
  Box3 box;
  for (const double s : {0.0, 0.3, 0.6, 1.0})
    for (const double t : {0.0, 0.3, 0.6, 1.0})
      box.extend(point_at(range.min().x() + s * range.sizes().x(), range.min().y() + t * range.sizes().y()));
  return follow_surface(point_at,
                        breaks_between(range.min().x(), range.max().x(), adaptor.NbUIntervals(GeomAbs_CN),
                                       [&](auto& breaks) { adaptor.UIntervals(breaks, GeomAbs_CN); }),
                        breaks_between(range.min().y(), range.max().y(), adaptor.NbVIntervals(GeomAbs_CN),
                                       [&](auto& breaks) { adaptor.VIntervals(breaks, GeomAbs_CN); }),
                        accuracy * box.diagonal().norm());
}

std::vector<Curve2> curves_of(const TopoDS_Shape& wire, const TopoDS_Face& face, const Vec2& size) {
  std::vector<Curve2> curves;
  for (TopExp_Explorer edges(wire, TopAbs_EDGE); edges.More(); edges.Next()) {
    const TopAbs_Orientation orientation = edges.Current().Orientation();
    if (orientation != TopAbs_FORWARD && orientation != TopAbs_REVERSED) continue;  // drawn on the face, not a border
    const BRepAdaptor_Curve2d adaptor(TopoDS::Edge(edges.Current()), face);
    if (adaptor.Curve().IsNull()) throw ModelError("one of its edges does not lie on it");
    if (!(adaptor.FirstParameter() < adaptor.LastParameter())) continue;
    Curve2 curve = follow_curve(
        [&](double t) {
          const gp_Pnt2d point = adaptor.Value(t);
          return Vec2(point.X(), point.Y());
        },
        breaks_between(adaptor.FirstParameter(), adaptor.LastParameter(), adaptor.NbIntervals(GeomAbs_CN),
                       [&](auto& breaks) { adaptor.Intervals(breaks, GeomAbs_CN); }),
        accuracy * size.minCoeff());
    curves.push_back(orientation == TopAbs_REVERSED ? reversed(std::move(curve)) : std::move(curve));
  }
  return curves;
}

// A wire's edges may come in any order, and meet only within the file's tolerance.
TrimLoop chained(std::vector<Curve2> curves, const Vec2& size) {
  TrimLoop loop;
  const auto gap_to = [&](const Curve2& next) {
    return (next.points.front() - loop.back().points.back()).cwiseQuotient(size).norm();
  };
  const auto lead_to = [&](const Curve2& next) {
    const Vec2 start = next.points.front();
    if (gap_to(next) > widest_snap) loop.push_back(straight_line(loop.back().points.back(), start));
    loop.back().points.back() = start;
  };
  while (!curves.empty()) {
    const auto next = loop.empty() ? curves.begin() : std::ranges::min_element(curves, {}, gap_to);
    if (!loop.empty()) lead_to(*next);
    loop.push_back(std::move(*next));
    curves.erase(next);
  }
  if (!loop.empty()) lead_to(loop.front());
  return loop;
}

// Swapping u and v turns the normal over.
void transpose(Face& face) {
  face.surface = transposed(face.surface);
  for (TrimLoop& loop : face.loops)
    for (Curve2& curve : loop)
      for (Vec2& point : curve.points) point.reverseInPlace();
}

// The loop round the largest area is the outline, whatever the file says.
void order_loops(Face& face) {
  const auto area = [&](const TrimLoop& loop) { return std::abs(signed_area(loop, face.surface)); };
  std::swap(face.loops.front(), *std::ranges::max_element(face.loops, {}, area));
  for (TrimLoop& loop : face.loops)
    if ((signed_area(loop, face.surface) > 0) != (&loop == &face.loops.front())) loop = reversed_loop(std::move(loop));
}

}  // namespace

std::optional<Face> read_face(const TopoDS_Face& oriented) {
  const TopoDS_Face forward = TopoDS::Face(oriented.Oriented(TopAbs_FORWARD));
  const BRepAdaptor_Surface adaptor(forward);
  const Vec2 size = range_of(adaptor).sizes();
  if (!(size.maxCoeff() < 1e50)) throw ModelError("it has no bounds");
  if (size.minCoeff() <= 0) return std::nullopt;
  std::optional<Surface> copy = copy_spline(adaptor);
  Face face{copy ? std::move(*copy) : follow(adaptor)};

  TopExp_Explorer wires(forward, TopAbs_WIRE);
  const bool trimmed = wires.More();
  for (; wires.More(); wires.Next()) {
    TrimLoop loop = chained(curves_of(wires.Current(), forward, size), size);
    if (!loop.empty() && std::abs(signed_area(loop, face.surface)) > least_area * size.prod())
      face.loops.push_back(std::move(loop));
  }
  if (trimmed && face.loops.empty()) {
    if (adaptor.IsUClosed() || adaptor.IsVClosed()) throw ModelError("its edges enclose no part of it");
    return std::nullopt;
  }
  if (oriented.Orientation() == TopAbs_REVERSED) transpose(face);
  if (trimmed) order_loops(face);
  return face;
}

}  // namespace nurbify
