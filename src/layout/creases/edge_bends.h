// How sharp each edge of a mesh is, once noise and slight rounding are taken out.
#pragma once

#include "layout/creases/facets.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

/// Edges are named by either of their half-edges, and none may be on a border.
class EdgeBends {
 public:
  /// An edge is sharp if it bends by `sharp_angle`. The mesh must outlive this.
  EdgeBends(const HalfEdgeMesh& mesh, std::vector<FlatPatch> facets, double feature_scale, double sharp_angle)
      : mesh_(mesh), facets_(std::move(facets)), feature_scale_(feature_scale), sharp_angle_(sharp_angle) {}

  const std::vector<FlatPatch>& facets() const { return facets_; }
  /// Makes the half-edge's triangle a part of the facet across it.
  void join_neighbour(int h) { facets_[h / 3] = facets_[mesh_.twins[h] / 3]; }

  double bend(int h) const { return angle_between(normal(h), normal(mesh_.twins[h])); }
  bool is_sharp(int h) const { return bend(h) >= sharp_angle_; }
  /// Whether it lies near the planes of both sides, and the surface turns little beyond it.
  bool is_crisp(int h) const;

 private:
  Vec3 middle(int h) const { return mesh_.points[tail(mesh_, h)] + edge_vector(mesh_, h) / 2; }
  const Vec3& normal(int h) const { return facets_[h / 3].normal; }
  double flank_turn(int h) const;

  const HalfEdgeMesh& mesh_;
  std::vector<FlatPatch> facets_;
  double feature_scale_, sharp_angle_;
};

}  // namespace nurbify
