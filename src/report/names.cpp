// The names of the options' values, each list in the order of its enumeration.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "nurbify/report.h"

namespace nurbify {
namespace {

using Names = std::vector<std::string_view>;

Names names(Shape) { return {"auto", "patch", "tube", "network", "part", "loft", "wall"}; }
Names names(Holes) { return {"auto", "keep", "fill"}; }
Names names(Unit) { return {"mm", "cm", "m", "in"}; }
Names names(Fairing) { return {"thin-plate", "twist", "tension"}; }
Names names(Parameterization) {
  return {"auto", "plane", "cylinder", "mean-value", "meshless", "coons", "bicubic-coons", "tensor", "dynamic"};
}
Names names(Solver) { return {"global", "local-blend"}; }
Names names(Weights) { return {"none", "evolve"}; }
Names names(Layout) { return {"auto", "simplify", "field", "spectral"}; }
Names names(Regularization) { return {"relaxed", "geodesic"}; }
Names names(SurfaceType) { return {"plane", "cylinder", "cone", "sphere", "torus"}; }

}  // namespace

template <class Enum>
std::string names_of() {
  return fmt::format("{}", fmt::join(names(Enum{}), ", "));
}

template <class Enum>
Enum value_named(std::string_view name) {
  const Names all = names(Enum{});
  const auto found = std::ranges::find(all, name);
  if (found == all.end()) throw InputError(fmt::format("'{}' is not one of {}", name, names_of<Enum>()));
  return static_cast<Enum>(found - all.begin());
}

#define NURBIFY_NAMED(Enum)                                                                         \
  std::string_view name_of(Enum value) { return names(value).at(static_cast<std::size_t>(value)); } \
  template Enum value_named<Enum>(std::string_view);                                                \
  template std::string names_of<Enum>();

NURBIFY_NAMED(Shape)
NURBIFY_NAMED(Holes)
NURBIFY_NAMED(Unit)
NURBIFY_NAMED(Fairing)
NURBIFY_NAMED(Parameterization)
NURBIFY_NAMED(Layout)
NURBIFY_NAMED(Solver)
NURBIFY_NAMED(Weights)
NURBIFY_NAMED(SurfaceType)
NURBIFY_NAMED(Regularization)

}  // namespace nurbify
