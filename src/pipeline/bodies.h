#pragma once

#include "pipeline/body.h"
#include "pipeline/survey.h"

namespace nurbify {

/// The scan's connected parts, the largest first, each facing out of the material: a closed one inside another faces
/// inward. `centred` must outlive them. Throws InputError for a mesh that is not an orientable manifold.
std::vector<Body> find_bodies(Scan& centred, const Survey& survey);

}  // namespace nurbify
