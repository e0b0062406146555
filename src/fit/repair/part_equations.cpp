#include "fit/repair/part_equations.h"

#include "core/parallel.h"

namespace nurbify {
namespace {

// The same equations over the element's unknowns; of the matrix, the blocks on and under the diagonal.
DenseEquations in_unknowns(const Element& element, const DenseEquations& of_points) {
  const Eigen::Index size = 3 * std::ssize(element.unknowns);
  Eigen::MatrixXd half = Eigen::MatrixXd::Zero(of_points.matrix.rows(), size);
  DenseEquations own{Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
  for (const auto& [point, unknown, weight] : element.terms) {
    for (int axis = 0; axis < 3; ++axis)
      half.col(3 * unknown + axis) += weight * of_points.matrix.col(3 * point + axis);
    own.right_side.segment<3>(3L * unknown) += weight * of_points.right_side.segment<3>(3L * point);
  }
  for (const auto& [point, unknown, weight] : element.terms)
    for (int column = 0; column < 3 * unknown + 3; ++column)
      for (int axis = 0; axis < 3; ++axis)
        own.matrix(3 * unknown + axis, column) += weight * half(3 * point + axis, column);
  return own;
}

}  // namespace

PartEquations::PartEquations(int unknowns, const std::vector<Element>& elements)
    : lower(3L * unknowns, 3L * unknowns), right_side(Eigen::VectorXd::Zero(3L * unknowns)) {
  std::vector<std::vector<const Element*>> holders(unknowns);
  for (const Element& element : elements)
    for (const int unknown : element.unknowns) holders[unknown].push_back(&element);
  std::vector<std::vector<int>> coupled(unknowns);
  std::vector<int> last_column(unknowns, -1);
  Eigen::Index blocks = 0;
  for (int column = 0; column < unknowns; ++column) {
    for (const Element* element : holders[column])
      for (const int row : element->unknowns)
        if (row >= column && std::exchange(last_column[row], column) != column) coupled[column].push_back(row);
    std::ranges::sort(coupled[column]);
    blocks += std::ssize(coupled[column]);
  }
  lower.reserve(9 * blocks);
  for (int column = 0; column < lower.cols(); ++column) {
    lower.startVec(column);
    for (const int row : coupled[column / 3])
      for (int axis = 0; axis < 3; ++axis) lower.insertBack(3 * row + axis, column) = 0;
  }
  lower.finalize();
}

void PartEquations::add(const std::vector<Element>& elements, const std::vector<int>& chosen,
                        const std::function<DenseEquations(int)>& of_points) {
  constexpr std::size_t held_at_once = 64;
  std::vector<DenseEquations> held(held_at_once);
  for (std::size_t first = 0; first < chosen.size(); first += held_at_once) {
    const std::span some = std::span(chosen).subspan(first, std::min(held_at_once, chosen.size() - first));
    parallel_for(
        some.size(), [&](std::size_t k) { held[k] = in_unknowns(elements[some[k]], of_points(some[k])); }, 8);
    for (std::size_t k = 0; k < some.size(); ++k) scatter(elements[some[k]], held[k]);
  }
}

void PartEquations::scatter(const Element& element, const DenseEquations& own) {
  const std::vector<int>& unknowns = element.unknowns;
  const int* rows = lower.innerIndexPtr();
  for (int j = 0; j < unknowns.size(); ++j) {
    right_side.segment<3>(3L * unknowns[j]) += own.right_side.segment<3>(3L * j);
    const int* starts = lower.outerIndexPtr() + 3L * unknowns[j];
    for (int i = j, offset = 0; i < unknowns.size(); ++i) {
      while (rows[starts[0] + offset] < 3 * unknowns[i]) offset += 3;
      for (int b = 0; b < 3; ++b)
        for (int a = 0; a < 3; ++a) lower.valuePtr()[starts[b] + offset + a] += own.matrix(3 * i + a, 3 * j + b);
    }
  }
}

}  // namespace nurbify
