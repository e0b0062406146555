// How sharp each edge of a mesh is, once noise and slight rounding are taken out.
#pragma once

#include "layout/creases/facets.h"
#include "mesh/mesh.h"

namespace nurbify {

/// Edges are named by either of their half-edges, and none may be on a border.
class EdgeBends {
 public:
  /// An edge is sharp if it bends by `sharp_angle`. The mesh and its twins must outlive this.
  EdgeBends(const Scan& mesh, const std::vector<int>& twins, double feature_scale, double sharp_angle)
      : mesh_(mesh),
        twins_(twins),
        facets_(sharpened_facets(mesh, twins, feature_scale)),
        feature_scale_(feature_scale),
        sharp_angle_(sharp_angle) {}

  const std::vector<Facet>& facets() const { return facets_; }
  /// Makes the half-edge's triangle a part of the facet across it.
  void join_neighbour(int h) { facets_[h / 3] = facets_[twins_[h] / 3]; }

  double bend(int h) const { return angle_between(normal(h), normal(twins_[h])); }
  bool is_sharp(int h) const { return bend(h) >= sharp_angle_; }
  /// Whether it lies near the planes of both sides, and the surface turns little beyond it.
  bool is_crisp(int h) const;

 private:
  Vec3 middle(int h) const { return mesh_.points[tail(mesh_, h)] + edge_vector(mesh_, h) / 2; }
  const Vec3& normal(int h) const { return facets_[h / 3].normal; }
  double flank_turn(int h) const;

  const Scan& mesh_;
  const std::vector<int>& twins_;
  std::vector<Facet> facets_;
  double feature_scale_, sharp_angle_;
};

}  // namespace nurbify
