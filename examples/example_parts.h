// Designed parts, in millimetres, as a CAD program would export them: closed meshes with vertices on the true faces.
#pragma once

#include "nurbify/scan.h"

namespace nurbify::examples {

/// An angle bracket, 5 thick and bent round a radius of 6. Its foot has corners of radius 8 and a countersunk hole of
/// diameter 9; its upright ends in a half circle round a bore of diameter 20.
Scan bracket();

/// A plate, 4 thick, with so many bores of diameter 6 in rows.
Scan perforated_plate(std::size_t holes);

}  // namespace nurbify::examples
