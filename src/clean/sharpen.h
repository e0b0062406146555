// Giving a scanned part its sharp edges back.
#pragma once

#include <optional>

#include "nurbify/scan.h"

namespace nurbify {

/// The mesh with its chamfers split, and the new vertices where the faces on both sides would meet. Vertices beside
/// them slide along their faces to make room. Nothing if it has no chamfers. It must be manifold and oriented.
std::optional<Scan> sharpened(const Scan& mesh, double tolerance, double noise);

}  // namespace nurbify
