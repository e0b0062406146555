// The directions that seams should take.
#pragma once

#include <array>
#include <vector>

#include "layout/phase_field.h"
#include "layout/working_mesh.h"

namespace nurbify {

/// i to the power of `quarters`.
inline Complex quarter_turns(int quarters) {
  return std::array<Complex, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}[quarters & 3];
}

/// A cross on each triangle of a working mesh. Its two arms are the real and the imaginary axis of the triangle's
/// frame.
struct CrossField {
  std::vector<Complex> edges;  ///< each half-edge as a vector, in the frame of its triangle
  std::vector<int> turns;   ///< of each half-edge: the quarter turns that take a vector from across it into that frame
  std::vector<Vec2> sides;  ///< of each triangle: the wanted length of a patch along each arm
};

/// The arms follow creases, borders, and the principal curvatures where those differ; elsewhere they turn as little as
/// they can. Patches are longer than the mesh's sizes along an arm in which the surface hardly bends.
CrossField find_cross_field(const WorkingMesh& working, unsigned seed);

/// Averages a pair of values on each triangle, one for each arm, with the neighbours' values for the same arms.
void diffuse_along_arms(const IntrinsicMesh& mesh, const std::vector<int>& turns, std::vector<Vec2>& values);

struct SideLimit {
  int triangle, arm;
  double share;  ///< of the present side
};

/// Shortens the sides of patches to the limits, as far as the mesh can resolve, and gradually round them.
void limit_sides(const IntrinsicMesh& mesh, const std::vector<SideLimit>& limits, CrossField& field);

}  // namespace nurbify
