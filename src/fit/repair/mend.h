// The cure for folds and crossings: the least change of a fit, near them only, that meets bounds which rule them out.
#pragma once

#include "brep/checks/self_crossings.h"
#include "core/progress.h"
#include "fit/repair/curls.h"
#include "fit/repair/pins.h"
#include "fit/solve/normal_equations.h"

namespace nurbify {

/// Asks for a least radius of curvature wherever the surface may move; 0 asks for none.
struct BendLimit {
  double radius = 0;
  int firmness = 0;
};

struct FlawedFit {
  const std::vector<SurfaceEvaluator>& faces;
  const Adjacency& smooth_across;
  const Cells& cells;
  const std::vector<Sample>& samples;
  const std::vector<CellFairing>& fairing;
  double sliding;             ///< as NormalEquations takes it
  const SparseMatrix& basis;  ///< of the space, within which the surfaces stay
  BendLimit bend_limit;
  const Pins& pins;
};

/// Asks that the two places of a crossing lie at least `width` apart in its direction.
struct Gap {
  Crossing crossing;
  double width;
};

struct Mending {
  std::vector<char> loose;    ///< for each cell, whether the unknowns that act on it may change
  std::vector<int> firmness;  ///< for each cell, as area_bounds() takes it
  std::vector<Gap> gaps;
  std::vector<CreaseBound> creases;  ///< as firm as the limit on bends
};

struct Mended {
  bool is_solved = true;   ///< false if a part has collapsed so far that its equations are singular
  std::vector<int> cells;  ///< that may have moved
};

/// Moves control points of `surfaces`, which `fit.faces` evaluate. The bounds are soft, so flaws may be left.
Mended mend(const FlawedFit& fit, const Mending& mending, std::vector<Surface>& surfaces, const Progress& progress);

}  // namespace nurbify
