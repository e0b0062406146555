#pragma once

#include "brep/brep.h"
#include "core/progress.h"
#include "nurbify/fit.h"

namespace nurbify {

/// The motion of the scan onto the model. It warns of a doubtful one.
/// Throws InputError if the scan shows no surface, or only matches the model in another unit than `unit`.
RigidMotion align_scan(const Scan& scan, const Brep& brep, Unit unit, const Progress& progress,
                       std::vector<std::string>& warnings);

}  // namespace nurbify
