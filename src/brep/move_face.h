// Moving a face together with its exact forms.
#pragma once

#include "core/geometry.h"
#include "nurbify/model.h"

namespace nurbify {

/// Takes p to scale * turn * p + shift.
struct Similarity {
  double scale = 1;
  Vec3 shift = Vec3::Zero();
  Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();
};

/// Parameters of exact forms that are lengths are scaled too.
void move_face(Face& face, const Similarity& motion);

/// Whether `edges` holds one entry for each trim curve, and so can be used.
bool has_edges(const Face& face);

/// The face with exact forms that agree with its control points: as they are, moved as those were, or else dropped.
/// A free-form face is returned as it is, since only its neighbours can tell whether its edges' curves still hold.
Face following_control_points(Face face);

/// Appends the faces and seams of `more`, whose edges get names of their own.
void append_model(Model& model, Model more);

}  // namespace nurbify
