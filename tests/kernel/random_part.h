// Machined parts without end, built in the CAD kernel and saved as a CAD program would save them.
#pragma once

#include <string>

#include "nurbify/fit.h"

namespace nurbify {

struct BuiltFace {
  SurfaceType type;
  double radius;              ///< of a cylinder, a sphere or a torus's tube; otherwise 0
  double width = 0;           ///< twice its area over the length of its border
  std::vector<Vec3> samples;  ///< spread over it
};

struct RandomPart {
  Scan mesh;                     ///< in any pose and at any scale, and rounded as text or binary STL rounds
  std::vector<BuiltFace> faces;  ///< the exact ones; neighbours on one surface count as one
  int all_faces = 0;
  std::size_t shells = 1;  ///< more where a boss has sealed a hole
  double volume = 0;
  std::string recipe;
};

/// An extrusion or a revolution, with holes, pockets, bosses, patterns, fillets and chamfers. The seed decides all.
/// A smooth one has facets too fine for a scanner to see. A mixed one has free-form faces too.
RandomPart random_part(int seed, bool is_smooth = false, bool is_mixed = false);

/// How the features differ from the faces that were built, in type or by that share of the diagonal; empty if they do
/// not.
std::string difference(const RandomPart& part, const FitResult& result, double accuracy = 1e-4);

/// Of the part's exact faces. A scan owes only those that are 1.2% of the diagonal wide, and at least half seen.
struct Recovery {
  double owed, recovered;
  double radius_error;  ///< the worst, as a share of the diagonal
};
Recovery recovery_of(const RandomPart& part, const FitResult& result, bool is_scan);

/// What keeps the model of a scan, which has replaced the part's mesh, from being the drawing: under 90% of the faces
/// that it owes, over 1.5 times as many faces, or a radius that is 0.08% of the diagonal off. Empty if nothing does.
std::string shortfall(const RandomPart& part, const FitResult& result);

}  // namespace nurbify
