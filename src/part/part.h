// From a mesh that a CAD program saved to the B-rep that it was drawn as.
#pragma once

#include "core/progress.h"
#include "nurbify/model.h"
#include "part/labelled_mesh.h"

namespace nurbify {

/// A part's edges are exact enough for this tolerance, as a share of the diagonal, however loose the one asked for.
inline constexpr double usual_tolerance = 1e-3;

/// Finds the surfaces of a manifold, oriented mesh whose diagonal is at most about 1, and makes their relations exact.
LabelledMesh recognise(HalfEdgeMesh mesh, double noise, double tolerance, const Progress& progress);

struct Part {
  Model model;                          ///< empty if there are flaws
  std::vector<int> regions;             ///< the one that each face comes from
  std::vector<std::vector<int>> flaws;  ///< each the regions round a place where no B-rep could be made
};

/// Free-form regions become their own facets.
Part build_part(const LabelledMesh& labelled);

/// The regions that may be to blame if those faces of the part are found invalid.
std::vector<int> suspects_of(const Part& part, const std::vector<int>& faces);

/// Makes the least of each flaw's exact regions free-form, curved ones before planes. Returns those.
std::vector<int> demote(LabelledMesh& labelled, const std::vector<std::vector<int>>& flaws);

}  // namespace nurbify
