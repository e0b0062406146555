// Coarser meshes of the same topology, with a one-to-one map from the finer mesh.
#pragma once

#include <vector>

#include "layout/intrinsic/intrinsic_mesh.h"

namespace nurbify {

/// A point of a mesh.
struct Anchor {
  int triangle = -1;
  Vec3 weights = Vec3::Zero();  ///< barycentric
};

struct Decimation {
  IntrinsicMesh mesh;           ///< Delaunay, but for flips that would join two vertices twice
  std::vector<int> sources;     ///< for each vertex of `mesh`, its number in the finer mesh
  std::vector<Anchor> anchors;  ///< for each vertex of the finer mesh, its image on `mesh`

  /// Values at the vertices of `mesh`, interpolated at those of the finer mesh.
  std::vector<double> spread(const std::vector<double>& values) const;
};

/// Removes each vertex that is nearer to a neighbour than its own spacing, given in patch sides, the most crowded
/// first. Neighbours with a larger spacing do not count, as they give way.
/// A spacing of 0 keeps a vertex for certain; one that the topology needs is kept too, as are the corners of creases.
/// Creases remain chains of edges.
Decimation decimate(IntrinsicMesh mesh, const std::vector<double>& spacings);

/// The area of the finer mesh that each vertex of the coarser one carries.
std::vector<double> gather_areas(const Scan& fine, const Decimation& coarse);

/// Unit normals at the vertices of the coarser mesh: those of the finer mesh, averaged by area and diffused.
/// They mean little on a crease.
std::vector<Vec3> gather_normals(const Scan& fine, const Decimation& coarse, int diffusion_rounds);

}  // namespace nurbify
