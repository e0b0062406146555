// As many of a scan's points as a page can show, and the deviation that they paint on the model.
#pragma once

#include "report/display_mesh.h"
#include "report/signed_deviation.h"

namespace nurbify {

struct ShownPoints {
  std::vector<Vec3> points;
  std::vector<SignedFoot> feet;
  std::size_t sampled = 0;  ///< the first so many are an even sample; the rest are the farthest that it left out
};

/// `distances`, signed or not, are those that were measured for all points, and the feet repeat them.
ShownPoints choose_shown_points(const Brep& brep, const Scan& scan, const std::vector<double>& distances,
                                double tolerance, const Progress& progress);

/// For each vertex, the signed distance of the sampled points round it; not a number where there are none.
std::vector<double> deviation_map(const DisplayMesh& mesh, const ShownPoints& shown, double tolerance);

}  // namespace nurbify
