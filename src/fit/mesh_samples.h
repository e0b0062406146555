// Samples of a mesh: its vertices, and points inside its larger triangles.
#pragma once

#include "fit/sample.h"

namespace nurbify {

struct MappedMesh {
  const Scan& mesh;
  const std::vector<Place>& places;  ///< of the vertices
  const Adjacency& across;
  bool periodic = false;  ///< u wraps at 1
};

Place place_in_triangle(const MappedMesh& mapped, const Triangle& triangle, const Vec3& barycentric);

/// Weighs the samples so that the measured ones rule.
void weigh_auxiliary_samples(std::vector<Sample>& samples);

/// The vertices come first, in their order, and those below `measured_count` are points of the scan. Auxiliary samples
/// follow wherever the vertices of face f are farther apart than spacings[f]: a surface that met the vertices alone
/// could bulge between them.
std::vector<Sample> sample_mesh(const MappedMesh& mapped, std::size_t measured_count,
                                const std::vector<double>& spacings);

}  // namespace nurbify
