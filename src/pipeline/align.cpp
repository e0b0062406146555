#include "pipeline/align.h"

#include "analytic/surfaces.h"
#include "brep/move_face.h"
#include "brep/trim_loops.h"
#include "pipeline/measure_fit.h"
#include "pipeline/own_frame.h"

namespace nurbify {
namespace {

// What the turn and the solver of the relations leave of a zero: of a direction, or of the model's size.
constexpr double turning_residue = 1e-10;

void clear_residue(Vec3& vector, double size) {
  for (double& value : vector)
    if (std::abs(value) < turning_residue * size) value = 0;
}

void clear_residue_of_unit(Vec3& direction) {
  clear_residue(direction, 1);
  direction /= direction.norm();
}

// CAD systems tell a face that is on an axis from one that is nearly so.
void settle_on_axes(Face& face, double size) {
  if (!face.exact || !has_edges(face)) return;
  ExactSurface& exact = *face.exact;
  clear_residue(exact.origin, size);
  clear_residue_of_unit(exact.axis);
  exact.reference -= exact.reference.dot(exact.axis) * exact.axis;
  clear_residue_of_unit(exact.reference);
  face.surface = spline_of(exact, domain_of(face.surface));
  for (std::vector<EdgeUse>& loop : face.edges) {
    for (EdgeUse& use : loop) {
      if (!use.curve || use.curve->type == CurveType::spline) continue;
      clear_residue(use.curve->origin, size);
      if (use.curve->type == CurveType::line) clear_residue_of_unit(use.curve->x);
      for (Vec3* axis : {&use.curve->x, &use.curve->y}) clear_residue(*axis, axis->norm());
    }
  }
}

// The least turn and shift that make it a coordinate plane.
void settle_on_plane(const MirrorPlane& plane, OwnFrame& frame) {
  int axis = 0;
  (frame.axes * plane.normal).cwiseAbs().maxCoeff(&axis);
  const Vec3 from = frame.axes.row(axis), to = std::copysign(1.0, from.dot(plane.normal)) * plane.normal;
  frame.axes *= Eigen::AngleAxisd(-angle_between(from, to), from.cross(to).normalized()).matrix();
  frame.origin -= (plane.normal.dot(frame.origin) - plane.offset) * plane.normal;
}

}  // namespace

void align_result(FitResult& result, bool keep_origin) {
  OwnFrame frame = own_frame(result.model);
  if (result.symmetry_plane) settle_on_plane(*result.symmetry_plane, frame);
  const Similarity motion{.shift = keep_origin ? Vec3::Zero() : Vec3(-frame.axes * frame.origin), .turn = frame.axes};
  for (Face& face : result.model.faces) {
    move_face(face, motion);
    settle_on_axes(face, result.diagonal);
  }
  for (Feature& feature : result.features) describe_surface(*result.model.faces[feature.face].exact, feature);
  RigidMotion matrix = RigidMotion::Identity();
  matrix.topLeftCorner<3, 3>() = motion.turn;
  matrix.topRightCorner<3, 1>() = motion.shift;
  result.transform = RigidMotion(matrix * result.transform.value_or(RigidMotion::Identity()));
}

}  // namespace nurbify
