#pragma once

#include "core/geometry.h"
#include "nurbify/model.h"

namespace nurbify {

/// Throws ModelError unless the model has the form that its types describe: knots in order, as many finite control
/// points as they need, loops that close with the face on their left, and seams between free sides of untrimmed faces.
/// Shape is not judged.
void check_model(const Model& model);

}  // namespace nurbify
