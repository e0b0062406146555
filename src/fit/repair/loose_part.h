// The parts of a fit that a local repair may change.
#pragma once

#include "core/sparse.h"
#include "fit/cells.h"

namespace nurbify {

/// The control points of one cell or two, and how the loose unknowns move them.
struct Element {
  struct Term {
    int point;    ///< an index into `points`
    int unknown;  ///< an index into `unknowns`
    double weight;
  };

  std::vector<const Vec3*> points;  ///< of each cell, by function in u and then in v
  std::vector<int> unknowns;        ///< rising; indices into those of its part
  std::vector<Term> terms;          ///< in the order of their unknowns
};

/// Unknowns that hang together through the cells that they act on. No two parts share anything that moves.
struct LoosePart {
  std::vector<int> unknowns, cells;
  std::vector<int> ties;  ///< the indices of those that hold one of its cells
};

class LooseParts {
 public:
  /// Frees the unknowns that act on the `loose` cells. The two cells of a tie count as hanging together. `faces`
  /// evaluate `surfaces`, which lie in the space of `basis`; these and `cells` must outlive it.
  LooseParts(const std::vector<SurfaceEvaluator>& faces, const Cells& cells, const SparseMatrix& basis,
             const std::vector<char>& loose, std::vector<std::array<int, 2>> ties, std::vector<Surface>& surfaces);

  const std::vector<LoosePart>& list() const { return parts_; }
  const std::array<int, 2>& tie(int index) const { return ties_[index]; }
  Element element_of(std::span<const int> cells) const;

  /// `shift` holds x, y and z of each of the part's unknowns in turn.
  void move(const LoosePart& part, const Eigen::VectorXd& shift) const;

 private:
  template <class Visit>
  void for_each_point(int cell, const Visit& visit) const;
  void free_unknowns(const std::vector<char>& loose);
  void gather_parts();

  const std::vector<SurfaceEvaluator>& faces_;
  const Cells& cells_;
  const SparseMatrix& basis_;
  std::vector<std::array<int, 2>> ties_;
  std::vector<Vec3*> points_;
  std::vector<int> first_point_;                             // of each face
  std::vector<std::vector<std::pair<int, double>>> movers_;  // of each point: the loose unknowns, with their weights
  std::vector<int> unknowns_;                                // the loose ones, as columns of the basis
  std::vector<int> place_in_part_;                           // of each of those
  std::vector<LoosePart> parts_;
};

}  // namespace nurbify
