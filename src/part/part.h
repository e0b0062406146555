// From a labelled mesh to the B-rep that it was drawn as.
#pragma once

#include "nurbify/model.h"
#include "part/labelled_mesh.h"

namespace nurbify {

struct Part {
  Model model;                             ///< empty if there are flaws
  std::vector<int> regions;                ///< the one that each face comes from
  std::vector<Fault> flaws;                ///< each the regions round a place where no B-rep could be made
  double widest_bend = 0;                  ///< of a smooth join beside a spline
  double pinned_points = 0;                ///< the control points that were solved for, as a measure of the work
  std::vector<std::vector<Vec3>> tangles;  ///< for each region of a scan, where its edges seem to cross
};

/// Free-form regions that have no splines become their own facets.
Part build_part(const LabelledMesh& labelled);

/// What may be to blame if those faces of the part are found invalid.
Fault fault_among(const Part& part, const std::vector<int>& faces);

}  // namespace nurbify
