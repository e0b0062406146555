// From the fitted bodies to solid walls.
#pragma once

#include "pipeline/body/body.h"
#include "pipeline/body/survey.h"

namespace nurbify {

/// Gives each body the `wall` that the job's options ask for, and warnings of what is special about it. `scan` is not
/// in the centred frame. Throws ModelError if there is no valid wall, naming the largest thickness that was found to
/// work.
void add_walls(std::vector<BodyFit>& fits, const Scan& scan, const Survey& survey, const Job& job);

}  // namespace nurbify
