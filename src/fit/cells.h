// Samples binned by the knot cell that holds them.
#pragma once

#include <span>
#include <vector>

#include "fit/sample.h"
#include "spline/surface_evaluator.h"

namespace nurbify {

/// One knot span in u by one in v.
struct Cell {
  int face, u, v;
};

class Cells {
 public:
  Cells() = default;
  Cells(const std::vector<SurfaceEvaluator>& faces, const std::vector<Sample>& samples);

  int size() const { return static_cast<int>(cells_.size()); }
  const Cell& operator[](int index) const { return cells_[index]; }
  int index(const Cell& cell) const { return first_cell_[cell.face] + cell.u * columns_[cell.face] + cell.v; }

  /// Indices of the cell's samples, ascending.
  std::span<const int> samples(int index) const {
    return std::span(order_).subspan(first_sample_[index], first_sample_[index + 1] - first_sample_[index]);
  }

 private:
  std::vector<Cell> cells_;
  std::vector<int> first_cell_, columns_, first_sample_, order_;
};

inline Box2 cell_box(const SurfaceEvaluator& face, const Cell& cell) {
  return {Vec2(face.u()[cell.u].start, face.v()[cell.v].start), Vec2(face.u()[cell.u].end, face.v()[cell.v].end)};
}

inline Cell cell_at(const std::vector<SurfaceEvaluator>& faces, const Place& place) {
  const Vec2 uv = faces[place.face].into_domain(place.uv);
  return {place.face, faces[place.face].u().find(uv.x()), faces[place.face].v().find(uv.y())};
}

std::vector<SurfaceEvaluator> evaluators_of(const std::vector<Surface>& surfaces);

}  // namespace nurbify
