#pragma once

#include <array>

#include "nurbify/fit.h"

namespace nurbify {

/// Planes, cylinders, cones, spheres and tori.
using TypeCounts = std::array<int, 5>;

inline TypeCounts types_in(const FitResult& result) {
  TypeCounts counts{};
  for (const Feature& feature : result.features) ++counts[static_cast<int>(feature.type)];
  return counts;
}

/// Of the cylinders, and of the tubes of tori, from the least.
inline std::vector<double> radii_in(const FitResult& result) {
  std::vector<double> radii;
  for (const Feature& feature : result.features)
    if (feature.radius > 0) radii.push_back(feature.type == SurfaceType::torus ? feature.minor_radius : feature.radius);
  std::ranges::sort(radii);
  return radii;
}

}  // namespace nurbify
