// Finding what a small deviation does not rule out: folds, crossings, and surface where the scan has none.
#pragma once

#include "fit/sample.h"
#include "nurbify/model.h"

namespace nurbify {

/// A spot where the fitted surface is not acceptable.
struct Defect {
  enum class Kind { fold, crossing, stray } kind;
  Place place;
};

/// Where the normal turns by nearly a right angle within a sixth of a knot span, inside the trims.
std::vector<Defect> find_folds(const Model& model);

/// Where one sheet of the model passes through another, as far as a mesh within `chord_error` of it shows.
std::vector<Defect> find_crossings(const Model& model, double chord_error);

struct Strays {
  std::vector<Defect> spots;
  double area_share = 0;
};

/// Where untrimmed faces lie farther than `limit` from the mesh that their samples came from.
Strays find_strays(const std::vector<Surface>& surfaces, const std::vector<Sample>& samples, const Scan& mesh,
                   double limit);

}  // namespace nurbify
