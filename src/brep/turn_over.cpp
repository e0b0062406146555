#include "brep/turn_over.h"

#include "analytic/surfaces.h"
#include "brep/trim_loops.h"

namespace nurbify {
namespace {

template <class Entry>
void reverse_rows(std::vector<Entry>& net, int columns) {
  std::ranges::reverse(net);
  for (auto row = net.begin(); row != net.end(); row += columns) std::reverse(row, row + columns);
}

void turn_face_over(Face& face) {
  Surface& surface = face.surface;
  const double sum = !face.exact ? surface.u.start() + surface.u.end() : is_plane(*face.exact) ? 0 : 2 * pi;
  std::ranges::reverse(surface.u.values);
  for (double& knot : surface.u.values) knot = sum - knot;
  reverse_rows(surface.points, surface.v.count());
  reverse_rows(surface.weights, surface.v.count());
  for (TrimLoop& loop : face.loops) {
    loop = reversed_loop(std::move(loop));
    for (Curve2& curve : loop)
      for (Vec2& point : curve.points) point.x() = sum - point.x();
  }
  for (std::vector<EdgeUse>& loop : face.edges) {
    std::ranges::reverse(loop);
    for (EdgeUse& use : loop) use.reversed = !use.reversed;
  }
  if (!face.exact) return;
  if (is_plane(*face.exact)) {
    face.exact->axis *= -1;
    face.exact->reference *= -1;
  } else {
    face.exact->hollow = !face.exact->hollow;
  }
  surface = spline_of(*face.exact, domain_of(surface));
}

}  // namespace

void turn_over(Model& model) {
  for (Face& face : model.faces) turn_face_over(face);
  for (Seam& seam : model.seams)
    for (FaceSide* side : {&seam.a, &seam.b}) side->side = (4 - side->side) % 4;
}

}  // namespace nurbify
