#include "fit/repair/pins.h"

#include "analytic/surfaces.h"

namespace nurbify {

Pins::Pins(const Surroundings& surroundings, const std::vector<SurfaceEvaluator>& faces, const Adjacency& across)
    : beyond_(faces.size()), widest_gap_(surroundings.widest_gap), widest_bend_(surroundings.widest_bend) {
  for (int face = 0; face < faces.size(); ++face) {
    for (int side = 0; side < 4; ++side) {
      const auto point = [&](double t) { return faces[face].tangents(from_side_frame(side, {t, 0})).point; };
      if (across[face][side].face < 0)
        beyond_[face][side] = surroundings.surface_at(point(0.5), point(0.6) - point(0.4));
    }
  }
}

std::vector<Pin> Pins::of_cell(const SurfaceEvaluator& face, const Cell& cell) const {
  constexpr int steps = 6;
  std::vector<Pin> pins;
  if (beyond_.empty()) return pins;
  const std::array is_on_side{cell.v == 0, cell.u + 1 == face.u().size(), cell.v + 1 == face.v().size(), cell.u == 0};
  const Box2 box = cell_box(face, cell);
  for (int side = 0; side < 4; ++side) {
    if (!is_on_side[side] || !beyond_[cell.face][side]) continue;
    for (int step = 0; step <= steps; ++step) {
      Vec2 uv = from_side_frame(side, {0, 0});
      // Just inside, so that each is told to be of this cell.
      uv[side % 2] =
          std::lerp(box.min()[side % 2], box.max()[side % 2], std::clamp(1.0 * step / steps, 1e-6, 1 - 1e-6));
      pins.push_back({beyond_[cell.face][side], {cell.face, uv}, side});
    }
  }
  return pins;
}

std::vector<PinMisfit> Pins::misfits(const std::vector<SurfaceEvaluator>& faces, const Cells& cells) const {
  std::vector<PinMisfit> misfits;
  for (int index = 0; index < cells.size() && !beyond_.empty(); ++index) {
    for (const Pin& pin : of_cell(faces[cells[index].face], cells[index])) {
      const Tangents at = faces[pin.place.face].tangents(pin.place.uv);
      const auto [distance, normal] = offset_from(*pin.surface, at.point);
      misfits.push_back({pin, std::abs(distance), angle_between(at.normal(), normal)});
    }
  }
  return misfits;
}

}  // namespace nurbify
