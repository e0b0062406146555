// Finding what a small deviation does not rule out: folds, crossings, and surface where the scan has none.
#pragma once

#include "fit/sample.h"
#include "fit/self_crossings.h"
#include "spline/span_table.h"

namespace nurbify {

/// What makes a model invalid.
struct Defects {
  std::vector<Place> folds;
  std::vector<Crossing> crossings;

  std::size_t size() const { return folds.size() + crossings.size(); }
  bool empty() const { return size() == 0; }
  std::vector<Place> places() const;
};

/// Where folds are sought: the middles of the sixths of each span, and the domain's ends.
std::vector<double> probe_parameters(const SpanTable& spans);

/// Where the normal turns by nearly a right angle within a sixth of a knot span, inside the trims.
std::vector<Place> find_folds(const Model& model);

struct Strays {
  std::vector<Sample> anchors;  ///< that would draw those parts back to the mesh
  double area_share = 0;
};

/// Where untrimmed faces lie farther than `limit` from the mesh that their samples came from.
Strays find_strays(const std::vector<Surface>& surfaces, const std::vector<Sample>& samples, const Scan& mesh,
                   double limit);

}  // namespace nurbify
