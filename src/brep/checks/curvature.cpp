#include "brep/checks/curvature.h"

#include "analytic/surfaces.h"
#include "brep/checks/folds.h"
#include "brep/trim_region.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

// Calls visit(uv, curvature) at each probe inside the trims that bends more than `least`, which visit may raise.
template <class Visit>
void visit_bends(const Brep::Face& face, const double& least, const Visit& visit) {
  const SurfaceEvaluator surface(face.spline);
  const TrimRegion region(face);
  const std::vector<double> us = probe_parameters(surface.u()), vs = probe_parameters(surface.v());
  const GridDerivatives grid(surface, vs);
  std::vector<SecondDerivatives> row;
  for (const double u : us) {
    grid.evaluate(u, row);
    for (std::size_t j = 0; j < vs.size(); ++j) {
      const Vec2 uv(u, vs[j]);
      const double curvature = greatest_curvature(row[j]);
      if (curvature > least && region.contains(uv)) visit(uv, curvature);
    }
  }
}

double greatest_curvature_of(const Brep::Face& face) {
  if (face.exact && face.exact->type != SurfaceType::cone) return bending_at(*face.exact, face.exact->origin);
  double greatest = 0;
  visit_bends(face, greatest, [&](const Vec2&, double curvature) { greatest = curvature; });
  return greatest;
}

}  // namespace

Bend sharpest_bend(const SecondDerivatives& at) {
  const Vec3 area = at.du.cross(at.dv);
  const double length = at.du.norm(), size = area.norm();
  if (!(size > 0)) return {0, Vec2::Zero()};
  // The second fundamental form, in an orthonormal frame whose first axis runs along u.
  Eigen::Matrix2d frame, form;
  frame << 1 / length, -at.du.dot(at.dv) / (length * size), 0, length / size;
  form << area.dot(at.duu), area.dot(at.duv), area.dot(at.duv), area.dot(at.dvv);
  form = frame.transpose() * form * frame / size;
  const double mean = form.trace() / 2, half_difference = form(0, 0) - mean;
  const double spread = std::copysign(std::sqrt(square(half_difference) + square(form(0, 1))), mean);
  const Vec2 first(half_difference + spread, form(0, 1)), second(form(0, 1), spread - half_difference);
  const Vec2 axis = spread == 0 ? Vec2(1, 0) : half_difference * spread > 0 ? first : second;
  return {mean + spread, frame * axis.normalized()};
}

// From the mean and the Gaussian curvature, each times a power of the area.
double greatest_curvature(const SecondDerivatives& at) {
  const Vec3 area = at.du.cross(at.dv);
  const double size = area.squaredNorm(), l = area.dot(at.duu), m = area.dot(at.duv), n = area.dot(at.dvv);
  const double mean = (at.du.squaredNorm() * n + at.dv.squaredNorm() * l) / 2 - at.du.dot(at.dv) * m;
  const double spread = std::sqrt(std::max(0.0, square(mean) - size * (l * n - square(m))));
  const double volume = size * std::sqrt(size);
  return volume > 0 ? (std::abs(mean) + spread) / volume : 0;
}

std::vector<Place> find_crimps(const Brep& brep, double radius) {
  std::vector<std::vector<Place>> by_face(brep.faces.size());
  const auto search = [&](int face) {
    if (brep.faces[face].exact) return;
    visit_bends(brep.faces[face], 1 / radius, [&](const Vec2& uv, double) { by_face[face].push_back({face, uv}); });
  };
  parallel_for(by_face.size(), search, 1);
  std::vector<Place> crimps;
  for (const std::vector<Place>& found : by_face) crimps.insert(crimps.end(), found.begin(), found.end());
  return crimps;
}

double least_radius_of(const Brep& brep) {
  std::vector<double> curvatures(brep.faces.size());
  parallel_for(
      curvatures.size(), [&](int face) { curvatures[face] = greatest_curvature_of(brep.faces[face]); }, 1);
  return 1 / std::ranges::max(curvatures);
}

}  // namespace nurbify
