#include "brep/checks/folds.h"

#include "brep/trim_region.h"
#include "core/parallel.h"
#include "spline/surface_evaluator.h"

namespace nurbify {
namespace {

const double least_agreement = std::cos(radians(85));

std::vector<Place> folds_of(const Brep::Face& face, int index) {
  if (face.exact) return {};
  std::optional<TrimRegion> region;  // few faces have a fold to ask it about
  const auto is_inside = [&](const Vec2& uv) { return (region ? *region : region.emplace(face)).contains(uv); };
  std::vector<Place> folds;
  for (const Vec2& uv : find_folds(face.spline, [&](const Vec2& at) { return !face.trimmed || is_inside(at); }))
    folds.push_back({index, uv});
  return folds;
}

}  // namespace

std::vector<double> probe_parameters(const SpanTable& spans) {
  std::vector<double> parameters{spans[0].start};
  for (int span = 0; span < spans.size(); ++span)
    for (int k = 0; k < probes_per_span; ++k)
      parameters.push_back(std::lerp(spans[span].start, spans[span].end, (k + 0.5) / probes_per_span));
  parameters.push_back(spans[spans.size() - 1].end);
  return parameters;
}

std::vector<Vec2> find_folds(const Surface& spline, const std::function<bool(const Vec2&)>& is_inside) {
  const SurfaceEvaluator surface(spline);
  // The normal of a piecewise linear surface jumps at every knot, by any angle short of a half turn.
  const double limit = std::min(spline.u.degree, spline.v.degree) == 1 ? -0.5 : least_agreement;
  const std::vector<double> us = probe_parameters(surface.u()), vs = probe_parameters(surface.v());
  std::vector<Vec2> folds;
  std::vector<Vec3> last(vs.size()), row(vs.size());
  for (std::size_t i = 0; i < us.size(); ++i, last.swap(row)) {
    for (std::size_t j = 0; j < vs.size(); ++j) {
      const Vec2 uv(us[i], vs[j]);
      row[j] = surface.tangents(uv).normal();
      const auto inside = [&](const Vec2& other) { return is_inside(uv) || is_inside(other); };
      if ((i > 0 && row[j].dot(last[j]) < limit && inside({us[i - 1], vs[j]})) ||
          (j > 0 && row[j].dot(row[j - 1]) < limit && inside({us[i], vs[j - 1]})))
        folds.push_back(uv);
    }
  }
  return folds;
}

std::vector<Place> find_folds(const Brep& brep) {
  std::vector<std::vector<Place>> by_face(brep.faces.size());
  parallel_for(
      by_face.size(), [&](int face) { by_face[face] = folds_of(brep.faces[face], face); }, 4);
  std::vector<Place> folds;
  for (const std::vector<Place>& found : by_face) folds.insert(folds.end(), found.begin(), found.end());
  return folds;
}

}  // namespace nurbify
