// The zero set of the smoothest function, meshed by Nielson's dual marching cubes.
#include "clean/voxels/smooth_voxels.h"

#include <map>

#include "clean/voxels/smoothest_function.h"
#include "core/disjoint_sets.h"
#include "core/parallel.h"

namespace nurbify {
namespace {

// Corner k of a face lies in the block of eight voxels with this lowest one. They run anticlockwise round the axis.
Index3 block_at_corner(const VoxelFace& face, int k) {
  return face.low - (k == 0 || k == 3) * Index3::Unit((face.axis + 1) % 3) -
         (k < 2) * Index3::Unit((face.axis + 2) % 3);
}

struct NextFace {
  int face;
  bool is_across_neck;  // two inner voxels share only this edge
};

// The face past corners k and k + 1. Where all four sides of a square of voxels are faces, those round an outer voxel
// go together, so that the inner ones stay joined.
NextFace next_face(const VoxelFace& face, int k, const VoxelBand& band) {
  const auto& [low, axis, low_is_inside] = face;
  const Index3 inner = low + !low_is_inside * Index3::Unit(axis), outer = low + low_is_inside * Index3::Unit(axis);
  const Index3 aside = (k == 0 || k == 3 ? -1 : 1) * Index3::Unit((axis + 2 - k % 2) % 3);
  const int concave = band.face_between(outer, outer + aside), convex = band.face_between(inner, inner + aside);
  if (concave >= 0) return {concave, convex >= 0};
  const int flat = band.face_between(inner + aside, outer + aside);
  return {flat >= 0 ? flat : convex, false};
}

DisjointSets::Labels shared_corners(const std::vector<VoxelFace>& faces, const VoxelBand& band) {
  DisjointSets corners(4 * static_cast<int>(faces.size()));
  for (int face = 0; face < faces.size(); ++face) {
    for (int k = 0; k < 4; ++k) {
      const int next = next_face(faces[face], k, band).face;
      for (const int own : {k, (k + 1) % 4})
        for (int other = 0; other < 4 && next >= 0; ++other)
          if (block_at_corner(faces[face], own) == block_at_corner(faces[next], other))
            corners.join(4 * face + own, 4 * next + other);
    }
  }
  return corners.labels();
}

struct ZeroCrossing {
  Vec3 point, normal;
};

ZeroCrossing zero_crossing(const VoxelFace& face, const VoxelBand& band, const std::vector<float>& f) {
  const auto gradient = [&](int i) {
    const VoxelBand::Voxel& voxel = band.voxels[i];
    return Vec3(f[voxel.up[0]] - f[voxel.down[0]], f[voxel.up[1]] - f[voxel.down[1]],
                f[voxel.up[2]] - f[voxel.down[2]]);
  };
  const int low = band.find(face.low), high = band.voxels[low].up[face.axis];
  const double share = std::abs(f[low]) / (std::abs(f[low]) + std::abs(f[high]));
  return {face.low.cast<double>() + share * Vec3::Unit(face.axis),
          ((1 - share) * gradient(low) + share * gradient(high)).normalized()};
}

// A mean of points lies under the surface by as much as their tangent planes pass over it, so it is lifted halfway.
std::vector<Vec3> corner_points(const std::vector<ZeroCrossing>& crossings, const DisjointSets::Labels& corners) {
  std::vector<Vec3> means(corners.count, Vec3::Zero());
  std::vector<double> counts(corners.count);
  for (std::size_t k = 0; k < corners.of_item.size(); ++k) {
    const int corner = corners.of_item[k];
    means[corner] += (crossings[k / 4].point - means[corner]) / ++counts[corner];
  }
  std::vector<Vec3> points = means;
  for (std::size_t k = 0; k < corners.of_item.size(); ++k) {
    const int corner = corners.of_item[k];
    const auto& [point, normal] = crossings[k / 4];
    points[corner] += (point - means[corner]).dot(normal) / (2 * counts[corner]) * normal;
  }
  return points;
}

// A quad is split along its shorter diagonal, and anything else round its middle.
void add_polygon(const std::vector<int>& polygon, const Vec3& middle, Scan& mesh) {
  if (polygon.size() == 4) {
    const auto length = [&](int k) { return (mesh.points[polygon[k]] - mesh.points[polygon[k + 2]]).norm(); };
    const int first = length(1) < length(0);
    for (const int k : {first, first + 2})
      mesh.triangles.push_back({polygon[k], polygon[(k + 1) % 4], polygon[(k + 2) % 4]});
    return;
  }
  for (std::size_t k = 0; k < polygon.size(); ++k)
    mesh.triangles.push_back({polygon[k], polygon[(k + 1) % polygon.size()], static_cast<int>(mesh.points.size())});
  mesh.points.push_back(middle);
}

}  // namespace

std::optional<Scan> smooth_voxels(const VoxelGrid& grid, const Progress& progress) {
  constexpr double most_conflicts = 0.01;
  const VoxelBand band(grid.faces);
  if (band.conflicts > most_conflicts * static_cast<double>(grid.faces.size())) return std::nullopt;
  const std::vector<float> f = smoothest_function(band, progress);
  std::vector<ZeroCrossing> crossings(grid.faces.size());
  parallel_for(crossings.size(), [&](std::size_t i) { crossings[i] = zero_crossing(grid.faces[i], band, f); });
  const DisjointSets::Labels corners = shared_corners(grid.faces, band);

  Scan mesh{corner_points(crossings, corners)};
  std::map<std::pair<int, int>, int> necks;  // each side of one gets a vertex, or four triangles would share an edge
  for (int face = 0; face < grid.faces.size(); ++face) {
    std::vector<int> polygon;
    for (int k = 0; k < 4; ++k) {
      polygon.push_back(corners.of_item[4 * face + k]);
      const auto [next, is_across_neck] = next_face(grid.faces[face], k, band);
      if (!is_across_neck) continue;
      const auto [neck, is_new] = necks.try_emplace({std::min(face, next), std::max(face, next)}, mesh.points.size());
      if (is_new) mesh.points.emplace_back((crossings[face].point + crossings[next].point) / 2);
      polygon.push_back(neck->second);
    }
    if (!grid.faces[face].low_is_inside) std::ranges::reverse(polygon);
    add_polygon(polygon, crossings[face].point, mesh);
  }
  for (Vec3& point : mesh.points) point = grid.to_space * point;
  return mesh;
}

}  // namespace nurbify
