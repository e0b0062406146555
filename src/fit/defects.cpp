#include "fit/defects.h"

#include <utility>

#include "core/parallel.h"
#include "fit/cells.h"
#include "scan/crossings.h"
#include "spline/tessellate.h"
#include "spline/triangle_tree.h"
#include "spline/trim_region.h"

namespace nurbify {
namespace {

constexpr int probes_per_span = 6;
const double least_agreement = std::cos(radians(85));

// The middles of the sixths of each span, and the domain's ends.
std::vector<double> probe_parameters(const SpanTable& spans) {
  std::vector<double> parameters{spans[0].start};
  for (int span = 0; span < spans.size(); ++span)
    for (int k = 0; k < probes_per_span; ++k)
      parameters.push_back(std::lerp(spans[span].start, spans[span].end, (k + 0.5) / probes_per_span));
  parameters.push_back(spans[spans.size() - 1].end);
  return parameters;
}

std::vector<Defect> folds_of(const Face& face, int index) {
  const SurfaceEvaluator surface(face.surface);
  const TrimRegion region(face);
  // The normal of a piecewise linear surface jumps at every knot, by any angle short of a half turn.
  const double limit = std::min(face.surface.u.degree, face.surface.v.degree) == 1 ? -0.5 : least_agreement;
  const std::vector<double> us = probe_parameters(surface.u()), vs = probe_parameters(surface.v());
  std::vector<Defect> folds;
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
        folds.push_back({Defect::Kind::fold, {index, uv}});
    }
  }
  return folds;
}

Vec3 normal_at(const Model& model, const Place& place) {
  const Surface& surface = model.faces[place.face].surface;
  return evaluate(surface, place.uv, 1, 0).cross(evaluate(surface, place.uv, 0, 1)).normalized();
}

// The two faces of a thin wedge can pass through each other right at their crease, where triangles that share vertices
// do not show it. The crease then changes between convex and concave by way of a half turn.
void add_inverted_creases(const Model& model, std::vector<Defect>& crossings) {
  constexpr int steps = 32;
  for (const Seam& seam : model.seams) {
    double last_bend = 0;
    for (int step = 0; seam.crease && step <= steps; ++step) {
      const double t = 1.0 * step / steps;
      const Place a{seam.a.face, from_side_frame(seam.a.side, {t, 0})},
          b{seam.b.face, from_side_frame(seam.b.side, {1 - t, 0})};
      const int in_v = seam.a.side % 2;
      const Vec3 along = evaluate(model.faces[a.face].surface, a.uv, 1 - in_v, in_v), first = normal_at(model, a),
                 second = normal_at(model, b);
      const double bend = std::copysign(angle_between(first, second), first.cross(second).dot(along));
      if (std::abs(bend - std::exchange(last_bend, bend)) > radians(240))
        crossings.insert(crossings.end(), {{Defect::Kind::crossing, a}, {Defect::Kind::crossing, b}});
    }
  }
}

}  // namespace

std::vector<Defect> find_folds(const Model& model) {
  std::vector<std::vector<Defect>> by_face(model.faces.size());
  parallel_for(
      by_face.size(), [&](int face) { by_face[face] = folds_of(model.faces[face], face); }, 4);
  std::vector<Defect> folds;
  for (const std::vector<Defect>& found : by_face) folds.insert(folds.end(), found.begin(), found.end());
  return folds;
}

std::vector<Defect> find_crossings(const Model& model, double chord_error) {
  const Tessellation tessellation = tessellate_with_places(model, chord_error);
  const auto middle = [&](int triangle) {
    const auto& [a, b, c] = tessellation.uvs[triangle];
    const int face = tessellation.faces[triangle];
    const Vec2 uv = (a + b + c) / 3;
    return Place{face, {into_domain(model.faces[face].surface.u, uv.x()), uv.y()}};
  };

  std::vector<Defect> crossings;
  add_inverted_creases(model, crossings);
  for (const auto& [first, second] : find_crossing_triangles(tessellation.mesh)) {
    const Place a = middle(first), b = middle(second);
    // Slivers of one smooth sheet can graze each other within the chord error.
    if (angle_between(normal_at(model, a), normal_at(model, b)) < radians(40)) continue;
    crossings.push_back({Defect::Kind::crossing, a});
    crossings.push_back({Defect::Kind::crossing, b});
  }
  return crossings;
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
  });
  Strays strays;
  for (const Probe& probe : probes) {
    if (!probe.suspect) continue;
    strays.spots.push_back({Defect::Kind::stray, probe.place});
    strays.area_share += probe.area / total_area;
  }
  return strays;
}

}  // namespace nurbify
