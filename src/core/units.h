#pragma once

#include <array>

#include "nurbify/scan.h"

namespace nurbify {

inline double millimetres_in(Unit unit) { return std::array{1.0, 10.0, 1000.0, 25.4}[static_cast<int>(unit)]; }

}  // namespace nurbify
