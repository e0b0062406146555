#include "fit/repair/loose_part.h"

#include "core/disjoint_sets.h"

namespace nurbify {

template <class Visit>
void LooseParts::for_each_point(int cell, const Visit& visit) const {
  const auto [index, u, v] = cells_[cell];
  const SurfaceEvaluator& face = faces_[index];
  const int columns = face.surface().v.count();
  const int first = first_point_[index] + face.u()[u].first_function * columns + face.v()[v].first_function;
  for (int a = 0; a <= face.u().degree(); ++a)
    for (int b = 0; b <= face.v().degree(); ++b) visit(first + a * columns + b);
}

LooseParts::LooseParts(const std::vector<SurfaceEvaluator>& faces, const Cells& cells, const SparseMatrix& basis,
                       const std::vector<char>& loose, std::vector<std::array<int, 2>> ties,
                       std::vector<Surface>& surfaces)
    : faces_(faces), cells_(cells), basis_(basis), ties_(std::move(ties)) {
  for (Surface& surface : surfaces) {
    first_point_.push_back(static_cast<int>(points_.size()));
    for (Vec3& point : surface.points) points_.push_back(&point);
  }
  free_unknowns(loose);
  gather_parts();
}

void LooseParts::free_unknowns(const std::vector<char>& loose) {
  std::vector<char> is_loose(points_.size());
  for (int cell = 0; cell < loose.size(); ++cell)
    if (loose[cell]) for_each_point(cell, [&](int point) { is_loose[point] = true; });
  movers_.resize(points_.size());
  for (int column = 0; column < basis_.cols(); ++column) {
    bool acts = false;
    for (SparseMatrix::InnerIterator term(basis_, column); term; ++term) acts |= is_loose[term.index()];
    if (!acts) continue;
    for (SparseMatrix::InnerIterator term(basis_, column); term; ++term)
      movers_[term.index()].emplace_back(unknowns_.size(), term.value());
    unknowns_.push_back(column);
  }
}

void LooseParts::gather_parts() {
  DisjointSets sets(static_cast<int>(unknowns_.size()));
  std::vector<int> any_unknown(cells_.size(), -1);
  for (int cell = 0; cell < cells_.size(); ++cell) {
    for_each_point(cell, [&](int point) {
      for (const auto& [unknown, weight] : movers_[point]) {
        if (any_unknown[cell] < 0) any_unknown[cell] = unknown;
        sets.join(any_unknown[cell], unknown);
      }
    });
  }
  for (const auto [a, b] : ties_)
    if (any_unknown[a] >= 0 && any_unknown[b] >= 0) sets.join(any_unknown[a], any_unknown[b]);

  const DisjointSets::Labels labels = sets.labels();
  parts_.resize(labels.count);
  for (int unknown = 0; unknown < unknowns_.size(); ++unknown) {
    std::vector<int>& own = parts_[labels.of_item[unknown]].unknowns;
    place_in_part_.push_back(static_cast<int>(own.size()));
    own.push_back(unknowns_[unknown]);
  }
  for (int cell = 0; cell < cells_.size(); ++cell)
    if (any_unknown[cell] >= 0) parts_[labels.of_item[any_unknown[cell]]].cells.push_back(cell);
  for (int tie = 0; tie < ties_.size(); ++tie)
    if (const int unknown = std::max(any_unknown[ties_[tie][0]], any_unknown[ties_[tie][1]]); unknown >= 0)
      parts_[labels.of_item[unknown]].ties.push_back(tie);
}

Element LooseParts::element_of(std::span<const int> cells) const {
  Element element;
  for (const int cell : cells) {
    for_each_point(cell, [&](int point) {
      for (const auto& [unknown, weight] : movers_[point])
        element.terms.push_back({static_cast<int>(element.points.size()), place_in_part_[unknown], weight});
      element.points.push_back(points_[point]);
    });
  }
  std::ranges::sort(element.terms, {}, [](const Element::Term& term) { return std::pair(term.unknown, term.point); });
  for (Element::Term& term : element.terms) {
    if (element.unknowns.empty() || element.unknowns.back() != term.unknown) element.unknowns.push_back(term.unknown);
    term.unknown = static_cast<int>(element.unknowns.size()) - 1;
  }
  return element;
}

void LooseParts::move(const LoosePart& part, const Eigen::VectorXd& shift) const {
  for (int k = 0; k < part.unknowns.size(); ++k)
    for (SparseMatrix::InnerIterator term(basis_, part.unknowns[k]); term; ++term)
      *points_[term.index()] += term.value() * shift.segment<3>(3L * k);
}

}  // namespace nurbify
