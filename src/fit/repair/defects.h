// Finding what a small deviation does not rule out: folds, crossings, and surface where the scan has none.
#pragma once

#include "brep/checks/folds.h"
#include "brep/checks/self_crossings.h"
#include "fit/sample.h"

namespace nurbify {

/// What makes a model invalid.
struct Defects {
  std::vector<Place> folds;
  std::vector<Crossing> crossings;

  std::size_t size() const { return folds.size() + crossings.size(); }
  bool empty() const { return size() == 0; }
  std::vector<Place> places() const;
};

/// The crossings among some faces of a network, which must be in rising order.
std::vector<Crossing> find_crossings_among(const Model& model, double chord_error, const std::vector<int>& faces);

struct Strays {
  std::vector<Sample> anchors;  ///< that would draw those parts back to the mesh
  double area_share = 0;
};

/// Where untrimmed faces lie farther than `limit` from the mesh that their samples came from.
Strays find_strays(const std::vector<Surface>& surfaces, const std::vector<Sample>& samples, const Scan& mesh,
                   double limit);

}  // namespace nurbify
