// The way that an edge takes through the (u, v) plane of a face, by samples.
#pragma once

#include "brep/assembly/wireframe.h"

namespace nurbify {

/// Whether the point is within `accuracy` of a place where the surface meets its axis, and so has no u.
bool is_at_pole(const ExactSurface& surface, const Vec3& point, double accuracy);

/// Angles run on without wrapping. An end at a pole has the u that the edge arrives with.
class Track {
 public:
  /// The surface and the edge must outlive it.
  Track(const ExactSurface& surface, const Wireframe::Edge& edge, double accuracy, const SplineFace* spline = nullptr);

  int size() const { return static_cast<int>(uvs_.size()); }
  const Vec2& operator[](int sample) const { return uvs_[sample]; }
  double parameter(int sample) const { return std::lerp(edge_->start, edge_->end, sample / (size() - 1.0)); }

  /// At any parameter of the edge.
  Vec2 at(double t) const;

  void shift(int direction, double by);

  /// The direction in which the edge leaves its start, or its end.
  Vec2 leaving(bool at_end) const;

 private:
  Vec2 beside(double t, const Vec2& near) const;

  const ExactSurface* surface_;
  const SplineFace* spline_;  ///< stands in for the surface
  const Wireframe::Edge* edge_;
  double accuracy_;
  std::vector<Vec2> uvs_;
};

/// An angle within this of a face's cut lies on it.
inline constexpr double on_cut = 1e-8;

/// The angle from one direction clockwise to another, from 0 up to a whole turn.
double clockwise_angle(const Vec2& from, const Vec2& to);

}  // namespace nurbify
