// Where two neighbouring faces run into each other smoothly.
#pragma once

#include <map>

#include <vector>

#include "features/chains.h"
#include "features/regions.h"
#include "nurbify/exact.h"

namespace nurbify {

struct Contact {
  Vec3 point, along;
};

/// Whether the normals at a point of their border are near enough for that, given how far a scan's `blur` may have
/// misplaced the point.
bool may_touch(const ExactSurface& a, const ExactSurface& b, const Vec3& point, double blur);

/// The places beside the points of their border at which they face the same way. None if that is so for only a small
/// part of the border.
std::vector<Contact> contacts_along(const ExactSurface& a, const ExactSurface& b, const std::vector<Vec3>& border,
                                    double blur);

/// For each region, the length in vertices along which it nearly touches each neighbour.
std::vector<std::map<int, std::size_t>> near_contacts(const Scan& mesh, const std::vector<LabelChain>& chains,
                                                      double blur, const std::vector<Region>& regions);

}  // namespace nurbify
