#pragma once

#include <map>
#include <numeric>
#include <set>

#include "brep/assembly/spline_face.h"
#include "features/regions.h"
#include "mesh/half_edge_mesh.h"
#include "part/fault.h"

namespace nurbify {

/// A part's edges are exact enough for this tolerance, as a share of the diagonal, however loose the one asked for.
inline constexpr double usual_tolerance = 1e-3;

/// The first of some triangles, their number, and the sum of them.
using TriangleSetKey = std::array<long, 3>;

inline TriangleSetKey key_of(const std::vector<int>& triangles) {
  return {triangles[0], static_cast<long>(triangles.size()), std::accumulate(triangles.begin(), triangles.end(), 0L)};
}

struct PinnedPatches;

/// A mesh whose triangles know the surfaces that they stand for. Its diagonal is at most about 1.
struct LabelledMesh {
  HalfEdgeMesh mesh;
  Regions regions;
  double noise = 0;        ///< of its vertices
  double blur = 0;         ///< the width over which a scan blunts an edge; 0 for an export
  double margin = 0;       ///< how far the points of a cloud may reach beyond the border of its mesh
  double tolerance = 0;    ///< how far a vertex may lie from the model
  double widest_gap = 0;   ///< between an edge of the model and its faces
  bool is_inlaid = false;  ///< no two exact regions meet, and the free-form ones are to be networks

  /// The rest is empty while free-form regions are kept as facets.
  std::vector<char> sharp;                        ///< for each half-edge
  std::vector<char> blunted;                      ///< for each vertex of a dense scan, whether it lies on a sharp edge
  double deepest_sag = 0;                         ///< of a facet under the surface that it stands for
  std::vector<SharedSpline> splines;              ///< for each region; none for an exact one
  std::map<TriangleSetKey, SharedSpline> fitted;  ///< all so far, for the tries that follow
  std::shared_ptr<PinnedPatches> pinned_patches;  ///< likewise
  std::set<TriangleSetKey> suspects;              ///< the free-form regions that were at the flaws of earlier tries

  /// The tolerance, or the usual one if that is less.
  double fine_tolerance() const { return std::min(tolerance, usual_tolerance); }
  const Region& region_at(int half_edge) const { return regions.list[regions.of_triangle[half_edge / 3]]; }
  bool has_splines() const { return !sharp.empty(); }
  const SplineFace* spline_of(int region) const {
    return region < 0 || splines.empty() ? nullptr : splines[region].get();
  }
  bool is_patch(int region) const { return region >= 0 && regions.list[region].is_patch; }
  Offset offset_from(int region, const Vec3& point) const {
    return spline_of(region) ? nurbify::offset_from(*splines[region], point)
                             : nurbify::offset_from(regions.list[region].surface, point);
  }

  /// How far the triangle's corners lie from the region's exact surface, whether or not it has a spline.
  double residual_of(int triangle, int region) const {
    double farthest = 0;
    for (const int vertex : mesh.triangles[triangle])
      farthest = std::max(farthest, distance_to(regions.list[region].surface, mesh.points[vertex]));
    return farthest;
  }
};

}  // namespace nurbify
