// One skin through a stack of sections.
#pragma once

#include "nurbify/model.h"
#include "scan/sampling/sections.h"

namespace nurbify {

/// Untrimmed bicubic faces that pass within about `tolerance` of the sections' points, with u along the sections.
/// Corners that follow each other from section to section make a crease between two faces. Closed sections face
/// outward, and give one periodic face if they have no corners.
Model loft(const SectionStack& stack, double tolerance);

}  // namespace nurbify
