// A scan's vertices, with what their nearest neighbours tell of the surface there.
#pragma once

#include <span>

#include "analytic/surfaces.h"
#include "mesh/half_edge_mesh.h"

namespace nurbify {

struct ScanSample {
  Vec3 point, normal;
  float slack;    ///< the standard deviation of the normal's direction
  float spacing;  ///< the mean length of its edges
};

struct Accuracy {
  double noise;  ///< what a good fit leaves: the scan's noise, or a form error that is small against the tolerance
  double tolerance;
};

inline Accuracy accuracy_of(double noise, double tolerance) { return {std::max(noise, tolerance / 8), tolerance}; }

/// Whether edges that are blunted so widely lie several tolerances from where their faces meet.
inline bool has_round_edges(double blur, double tolerance) { return blur > 18 * tolerance; }

/// The mesh must outlive it.
class Samples : public Accuracy {
 public:
  Samples(const HalfEdgeMesh& mesh, bool is_blunted, double noise, double tolerance);

  const HalfEdgeMesh& mesh;
  bool is_blunted;  ///< as a scanner's own mesh is, and the points of a cloud are not
  double spacing;   ///< between vertices, where most of the area is
  double blunting;  ///< how far the points of a sharp edge may lie from both its faces

  const ScanSample& operator[](int vertex) const { return list_[vertex]; }
  int size() const { return static_cast<int>(list_.size()); }
  std::span<const int> neighbours(int vertex) const {
    return std::span(neighbours_).subspan(first_[vertex], first_[vertex + 1] - first_[vertex]);
  }

  /// Of the vertices, at most so many, evenly chosen.
  std::vector<ScanSample> some_of(const std::vector<int>& vertices, std::size_t most) const;

  /// The width over which a scanner blunts an edge.
  double blur() const { return 3 * spacing; }

 private:
  std::vector<ScanSample> list_;
  std::vector<int> first_, neighbours_;
};

/// How far a sample is from a surface, in standard deviations of its place and of its normal.
struct Misfit {
  double distance, angle;
};

/// A scanner averages over a spacing or so, which moves its points off a curved face, and turns their normals.
inline double turn_over_spacing(double spacing, double bending) { return std::min(0.7, spacing * bending); }

/// Of a sample whose place and unit normal are that far off a surface.
inline Misfit misfit_of(const Misfit& gaps, double slack, double spacing, double turn, double noise) {
  return {gaps.distance / (noise + turn * spacing * (1.0 / 30)), gaps.angle / (slack + turn / 8)};
}

inline Misfit misfit_of(const ScanSample& sample, const ExactSurface& surface, const Offset& offset, double noise) {
  return misfit_of({std::abs(offset.distance), (offset.normal - sample.normal).norm()}, sample.slack, sample.spacing,
                   turn_over_spacing(sample.spacing, bending_at(surface, sample.point)), noise);
}

inline Misfit misfit_of(const ScanSample& sample, const ExactSurface& surface, double noise) {
  return misfit_of(sample, surface, offset_from(surface, sample.point), noise);
}

}  // namespace nurbify
