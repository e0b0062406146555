#include "pipeline/placement.h"

#include <fmt/format.h>

#include "brep/measures.h"
#include "core/geometry.h"
#include "core/units.h"
#include "nurbify/report.h"

namespace nurbify {
namespace {

// In millimetres. Parasolid works in a box of a kilometre about the origin, and CAD systems merge what is closer than
// about a micron, which is the usual tolerance of a part of the least size.
constexpr double farthest = 500'000, least_size = 1;

}  // namespace

std::vector<std::string> placement_warnings(const Model& model) {
  const Box3 box = approximate_bounds(to_brep(model));
  const double scale = millimetres_in(model.unit), size = scale * box.diagonal().norm();
  const double reach = scale * box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
  const std::string check_units = fmt::format("if the scan is not in {}, give --units", name_of(model.unit));
  if (scale * box.sizes().maxCoeff() > 2 * farthest)
    return {
        fmt::format("the model is {:.4g} km across, more than many CAD systems can hold; {}", size / 1e6, check_units)};
  std::vector<std::string> warnings;
  if (reach > farthest)
    warnings.push_back(fmt::format(
        "the model lies {:.4g} km from the origin, farther than many CAD systems can work; give --origin centre",
        scale * box.center().norm() / 1e6));
  if (size < least_size)
    warnings.push_back(
        fmt::format("the model is only {:.2g} mm across, too small for many CAD systems; {}", size, check_units));
  return warnings;
}

}  // namespace nurbify
