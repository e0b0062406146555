#include "fit/repair/defects.h"

#include "core/parallel.h"
#include "fit/cells.h"
#include "spline/triangle_tree.h"
#include "spline/trim_region.h"

namespace nurbify {
namespace {

constexpr int probes_per_span = 6;
constexpr double anchor_weight = 0.5;
const double least_agreement = std::cos(radians(85));

std::vector<Place> folds_of(const Face& face, int index) {
  const SurfaceEvaluator surface(face.surface);
  const TrimRegion region(face);
  // The normal of a piecewise linear surface jumps at every knot, by any angle short of a half turn.
  const double limit = std::min(face.surface.u.degree, face.surface.v.degree) == 1 ? -0.5 : least_agreement;
  const std::vector<double> us = probe_parameters(surface.u()), vs = probe_parameters(surface.v());
  std::vector<Place> folds;
  std::vector<Vec3> last(vs.size()), row(vs.size());
  for (std::size_t i = 0; i < us.size(); ++i, last.swap(row)) {
    for (std::size_t j = 0; j < vs.size(); ++j) {
      const Vec2 uv(us[i], vs[j]);
      row[j] = surface.tangents(uv).normal();
      const auto inside = [&](const Vec2& other) {
        return face.loops.empty() || region.contains(uv) || region.contains(other);
      };
      if ((i > 0 && row[j].dot(last[j]) < limit && inside({us[i - 1], vs[j]})) ||
          (j > 0 && row[j].dot(row[j - 1]) < limit && inside({us[i], vs[j - 1]})))
        folds.push_back({index, uv});
    }
  }
  return folds;
}

}  // namespace

std::vector<Place> Defects::places() const {
  std::vector<Place> all = folds;
  for (const Crossing& crossing : crossings) all.insert(all.end(), {crossing.a, crossing.b});
  return all;
}

std::vector<double> probe_parameters(const SpanTable& spans) {
  std::vector<double> parameters{spans[0].start};
  for (int span = 0; span < spans.size(); ++span)
    for (int k = 0; k < probes_per_span; ++k)
      parameters.push_back(std::lerp(spans[span].start, spans[span].end, (k + 0.5) / probes_per_span));
  parameters.push_back(spans[spans.size() - 1].end);
  return parameters;
}

std::vector<Place> find_folds(const Model& model) {
  std::vector<std::vector<Place>> by_face(model.faces.size());
  parallel_for(
      by_face.size(), [&](int face) { by_face[face] = folds_of(model.faces[face], face); }, 4);
  std::vector<Place> folds;
  for (const std::vector<Place>& found : by_face) folds.insert(folds.end(), found.begin(), found.end());
  return folds;
}

Strays find_strays(const std::vector<Surface>& surfaces, const std::vector<Sample>& samples, const Scan& mesh,
                   double limit) {
  const std::vector<SurfaceEvaluator> faces = evaluators_of(surfaces);
  const Cells cells(faces, samples);
  struct Probe {
    Place place;
    Vec3 point;
    double area;
    bool suspect;
  };
  // A quarter of a cell that holds a close sample is taken as close, which spares most searches of the mesh.
  std::vector<Probe> probes(4L * cells.size());
  parallel_for(cells.size(), [&](int index) {
    const Box2 box = cell_box(faces[cells[index].face], cells[index]);
    for (int quarter = 0; quarter < 4; ++quarter) {
      const Vec2 uv = (box.center() + box.corner(static_cast<Box2::CornerType>(quarter))) / 2;
      const Tangents at = faces[cells[index].face].tangents(uv);
      probes[4L * index + quarter] = {
          {cells[index].face, uv}, at.point, at.du.cross(at.dv).norm() * box.volume(), true};
    }
    for (const int member : cells.samples(index)) {
      const Vec2 offset = samples[member].place.uv - box.center();
      if (std::abs(samples[member].residual) < limit / 2)
        probes[4L * index + (offset.x() > 0) + 2L * (offset.y() > 0)].suspect = false;
    }
  });
  double total_area = 0;
  for (const Probe& probe : probes) total_area += probe.area;
  std::erase_if(probes, [](const Probe& probe) { return !probe.suspect; });

  std::vector<TriangleTree::Corners> triangles;
  for (const auto& [a, b, c] : mesh.triangles) triangles.push_back({mesh.points[a], mesh.points[b], mesh.points[c]});
  const TriangleTree tree(triangles);
  parallel_for(probes.size(), [&](std::size_t i) {
    thread_local std::vector<TriangleTree::Hit> hits;
    tree.find_nearest(probes[i].point, 0, hits);
    probes[i].suspect = hits[0].distance > limit;
    const auto& [a, b, c] = triangles[hits[0].triangle];
    probes[i].point = hits[0].weights[0] * a + hits[0].weights[1] * b + hits[0].weights[2] * c;
  });
  Strays strays;
  for (const Probe& probe : probes) {
    if (!probe.suspect) continue;
    strays.anchors.push_back({.point = probe.point,
                              .home = probe.place,
                              .weight = anchor_weight,
                              .measured = false,
                              .anchored = true,
                              .let_go = true});
    strays.area_share += probe.area / total_area;
  }
  return strays;
}

}  // namespace nurbify
