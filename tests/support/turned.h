// Meshes of turned parts, as a CAD program would save them.
#pragma once

#include "core/geometry.h"
#include "nurbify/scan.h"

namespace nurbify {

/// The profile is radius and height, with the material on its left. A point on the axis closes that end.
inline Scan turned(const std::vector<Vec2>& profile, int sides) {
  Scan mesh;
  std::vector<int> firsts;
  for (const Vec2& point : profile) {
    firsts.push_back(point == profile[0] && !firsts.empty() ? 0 : static_cast<int>(mesh.points.size()));
    for (int k = 0; k < (point.x() == 0 ? 1 : sides) && mesh.points.size() == firsts.back() + k; ++k)
      mesh.points.emplace_back(point.x() * std::cos(2 * pi * k / sides), point.x() * std::sin(2 * pi * k / sides),
                               point.y());
  }
  const auto vertex = [&](std::size_t ring, int k) { return firsts[ring] + (profile[ring].x() == 0 ? 0 : k % sides); };
  for (std::size_t ring = 0; ring + 1 < profile.size(); ++ring) {
    for (int k = 0; k < sides; ++k) {
      if (profile[ring].x() > 0) mesh.triangles.push_back({vertex(ring, k), vertex(ring, k + 1), vertex(ring + 1, k)});
      if (profile[ring + 1].x() > 0)
        mesh.triangles.push_back({vertex(ring, k + 1), vertex(ring + 1, k + 1), vertex(ring + 1, k)});
    }
  }
  return mesh;
}

/// A bush 30 high, with a bore of radius 8, a chamfer of 3 below, and a fillet of radius 5 round its radius of 20
/// above.
inline Scan bush(int sides, int fillet_steps) {
  std::vector<Vec2> profile{{8, 0}, {17, 0}, {20, 3}};
  for (int k = 0; k <= fillet_steps; ++k)
    profile.emplace_back(15 + 5 * std::cos(pi / 2 * k / fillet_steps), 25 + 5 * std::sin(pi / 2 * k / fillet_steps));
  profile.insert(profile.end(), {{8, 30}, {8, 0}});
  return turned(profile, sides);
}

}  // namespace nurbify
