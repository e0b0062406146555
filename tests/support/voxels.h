// Meshes of binary volumes.
#pragma once

#include <functional>
#include <map>

#include "core/geometry.h"
#include "nurbify/scan.h"

namespace nurbify::shapes {

/// The outer faces of the voxels, from 0 to `size` in each direction, whose centres are inside. As `surface_nets`, each
/// vertex is moved to the mean of the centres of its faces.
inline Scan voxel_mesh(const std::function<bool(const Vec3&)>& is_inside, double size, const Vec3& steps,
                       bool surface_nets = false) {
  Scan mesh;
  std::map<std::array<int, 3>, int> vertices;
  std::vector<Eigen::Vector4d> sums;
  const auto add_face = [&](const Vec3& voxel, int axis, bool up) {
    std::array<int, 4> quad{};
    for (int k = 0; k < 4; ++k) {
      const Vec3 corner = voxel + Vec3::Unit(axis) + (k == 1 || k == 2) * Vec3::Unit((axis + 1) % 3) +
                          (k >= 2) * Vec3::Unit((axis + 2) % 3);
      const Eigen::Vector3i at = corner.cast<int>();
      const auto [entry, is_new] = vertices.try_emplace({at.x(), at.y(), at.z()}, mesh.points.size());
      if (is_new) {
        mesh.points.emplace_back((corner - Vec3::Constant(0.5)).cwiseProduct(steps));
        sums.emplace_back(0, 0, 0, 0);
      }
      sums[quad[up ? k : 3 - k] = entry->second] += (voxel + Vec3::Unit(axis) / 2).cwiseProduct(steps).homogeneous();
    }
    mesh.triangles.insert(mesh.triangles.end(), {{quad[0], quad[1], quad[2]}, {quad[0], quad[2], quad[3]}});
  };
  for (int i = 0; i * steps.x() < size; ++i)
    for (int j = 0; j * steps.y() < size; ++j)
      for (int k = 0; k * steps.z() < size; ++k)
        for (int axis = 0; axis < 3; ++axis)
          if (const Vec3 voxel(i, j, k);
              is_inside(voxel.cwiseProduct(steps)) != is_inside((voxel + Vec3::Unit(axis)).cwiseProduct(steps)))
            add_face(voxel, axis, is_inside(voxel.cwiseProduct(steps)));
  for (std::size_t i = 0; i < sums.size() && surface_nets; ++i) mesh.points[i] = sums[i].hnormalized();
  return mesh;
}

}  // namespace nurbify::shapes
