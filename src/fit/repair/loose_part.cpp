#include "fit/repair/loose_part.h"

namespace nurbify {

// Calls visit(point, a, b) for the control point of each function a in u and b in v that acts on the cell.
template <class Visit>
void LoosePart::for_each_point(const Cell& cell, const Visit& visit) const {
  const SurfaceEvaluator& face = faces_[cell.face];
  const int columns = face.surface().v.count();
  const int first =
      first_point_[cell.face] + face.u()[cell.u].first_function * columns + face.v()[cell.v].first_function;
  for (int a = 0; a <= face.u().degree(); ++a)
    for (int b = 0; b <= face.v().degree(); ++b) visit(first + a * columns + b, a, b);
}

LoosePart::LoosePart(const std::vector<SurfaceEvaluator>& faces, const Cells& cells, const SparseMatrix& basis,
                     const std::vector<char>& loose, std::vector<Surface>& surfaces)
    : faces_(faces), cells_(cells) {
  for (Surface& surface : surfaces) {
    first_point_.push_back(static_cast<int>(points_.size()));
    for (Vec3& point : surface.points) points_.push_back(&point);
  }
  std::vector<char> is_loose(points_.size()), moves(points_.size());
  for (int cell = 0; cell < loose.size(); ++cell)
    if (loose[cell]) for_each_point(cells[cell], [&](int point, int, int) { is_loose[point] = true; });
  std::vector<int> unknowns;
  for (int unknown = 0; unknown < basis.cols(); ++unknown) {
    bool acts = false;
    for (SparseMatrix::InnerIterator term(basis, unknown); term; ++term) acts |= is_loose[term.index()];
    if (!acts) continue;
    unknowns.push_back(unknown);
    for (SparseMatrix::InnerIterator term(basis, unknown); term; ++term) moves[term.index()] = true;
  }
  for (int point = 0; point < moves.size(); ++point) {
    slots_.push_back(moves[point] ? static_cast<int>(moving_.size()) : -1);
    if (moves[point]) moving_.push_back(point);
  }
  basis_.resize(3 * std::ssize(moving_), 3 * std::ssize(unknowns));
  for (int column = 0; column < basis_.cols(); ++column) {
    basis_.startVec(column);
    for (SparseMatrix::InnerIterator term(basis, unknowns[column / 3]); term; ++term)
      basis_.insertBack(3 * slots_[term.index()] + column % 3, column) = term.value();
  }
  basis_.finalize();
}

std::vector<int> LoosePart::slots_of(int cell) const {
  std::vector<int> slots;
  for_each_point(cells_[cell], [&](int point, int, int) {
    if (slots_[point] >= 0) slots.push_back(slots_[point]);
  });
  return slots;
}

void LoosePart::add_slopes(const Place& place, const SecondDerivatives& by, int column,
                           std::vector<Triplet>& entries) const {
  const Cell cell = cell_at(faces_, place);
  const SurfaceEvaluator& face = faces_[cell.face];
  const auto in_u = basis_jets(face.u(), cell.u, place.uv.x()), in_v = basis_jets(face.v(), cell.v, place.uv.y());
  for_each_point(cell, [&](int point, int a, int b) {
    const Vec3 &u = in_u[a], &v = in_v[b];
    const Vec3 slope = v[0] * (u[0] * by.point + u[1] * by.du + u[2] * by.duu) + v[1] * (u[0] * by.dv + u[1] * by.duv) +
                       v[2] * u[0] * by.dvv;
    for (int axis = 0; axis < 3 && slots_[point] >= 0; ++axis)
      entries.emplace_back(3 * slots_[point] + axis, column, slope[axis]);
  });
}

void LoosePart::move(const Eigen::VectorXd& shift) {
  for (int slot = 0; slot < moving_.size(); ++slot) *points_[moving_[slot]] += shift.segment<3>(3L * slot);
}

}  // namespace nurbify
