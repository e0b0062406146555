// A part's features as a draughtsman would list them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nurbify/fit.h"

namespace nurbify {

/// One exact face. Lengths are in the scan's unit, and places in the model's frame.
struct FeatureRow {
  int face = 0;
  /// "hole" or "shaft" for a cylinder that goes all the way round; otherwise the name of the surface's type.
  std::string type;
  /// As a drawing gives it: "4 x 6.60" for each of four equal holes, "R2.00", "90.0 deg"; empty for a plane.
  std::string size;
  int count = 1;                   ///< of the equal holes that it is one of, whose rows follow each other
  std::optional<double> diameter;  ///< of a cylinder, a sphere or a torus's ring
  std::optional<double> minor_radius;
  std::optional<double> angle;   ///< a cone's whole angle, in degrees
  Vec3 position = Vec3::Zero();  ///< a plane's centroid, the point of an axis level with the face's, or a centre
  Vec3 axis = Vec3::UnitZ();
  double area = 0, rms = 0, form_error = 0;
};

struct FeatureTable {
  std::vector<FeatureRow> rows;  ///< holes, shafts, other curved faces and then planes, the largest of each first
  std::string csv;               ///< a line of headings, and one for each row
};

/// Throws InputError if a feature is not an exact face of the result's model.
FeatureTable feature_table(const FitResult& result);

}  // namespace nurbify
