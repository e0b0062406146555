#include "fit/repair/defects.h"

#include "core/parallel.h"
#include "fit/cells.h"
#include "mesh/triangle_tree.h"

namespace nurbify {
namespace {

constexpr double anchor_weight = 0.5;

}  // namespace

std::vector<Place> Defects::places() const {
  std::vector<Place> all = folds;
  for (const Crossing& crossing : crossings) all.insert(all.end(), {crossing.a, crossing.b});
  return all;
}

std::vector<Crossing> find_crossings_among(const Model& model, double chord_error, const std::vector<int>& faces) {
  Model part;
  std::vector<int> index(model.faces.size(), -1);
  for (const int face : faces) {
    index[face] = static_cast<int>(part.faces.size());
    part.faces.push_back(model.faces[face]);
  }
  for (const auto& [a, b, crease] : model.seams)
    if (index[a.face] >= 0 && index[b.face] >= 0)
      part.seams.push_back({{index[a.face], a.side}, {index[b.face], b.side}, crease});
  std::vector<Crossing> crossings = find_crossings(to_brep(part), chord_error);
  for (Crossing& crossing : crossings)
    for (Place* place : {&crossing.a, &crossing.b}) place->face = faces[place->face];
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

  if (probes.empty()) return {};
  const TriangleTree tree(mesh);
  parallel_for(probes.size(), [&](std::size_t i) {
    thread_local std::vector<TriangleTree::Hit> hits;
    tree.find_nearest(probes[i].point, 0, hits);
    probes[i].suspect = hits[0].distance > limit;
    probes[i].point.setZero();
    for (int k = 0; k < 3; ++k)
      probes[i].point += hits[0].weights[k] * mesh.points[mesh.triangles[hits[0].triangle][k]];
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
